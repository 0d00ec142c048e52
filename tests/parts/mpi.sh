#!/usr/bin/env bash
# The MPI adapter and vrsolver-mpi, installed, with up to 4 ranks on this machine.
# shellcheck source=tests/support/mpi.sh
source "$(dirname "$0")/../support/mpi.sh"
install_with_mpi
unpack_data a9a dna news20_tfidf randhie
export OMPI_MCA_mpi_yield_when_idle=1

rm -rf "$SCRATCH/mpi/files"
mkdir "$SCRATCH/mpi/files"
cd "$SCRATCH/mpi/files"
passed=0

# holds FILTER: a jq condition on the last fit's JSON.
holds() {
  jq --exit-status "$1" fit.json >/dev/null || fail "not true: $1; $(head -c 600 fit.json)"
}

# reaches OPTIMUM K ARGUMENT...
reaches() {
  echo "$2 ranks: ${*:3}"
  on_ranks "$2" vrsolver-mpi fit "${@:3}" --json >fit.json
  holds ".status == \"converged\" and (.objective / $1 - 1 | fabs) <= 1e-8"
  passed=$((passed + 1))
}

# refuses PATTERN K ARGUMENT...: all ranks end, with one message and no model.
refuses() {
  local code=0
  on_ranks "$2" vrsolver-mpi fit -o refused.vrs "${@:3}" 2>errors || code=$?
  [[ $code == 2 && ! -e refused.vrs && $(grep -c 'error: ' errors) == 1 && $(<errors) =~ $1 ]] ||
    fail "expected '$1' from ${*:3}, but got exit code $code and: $(<errors)"
  passed=$((passed + 1))
}

alone() { vrsolver fit "$@" --tolerance 1e-12 --json | jq .objective; }

test_adapter() {
  local flags
  [[ $(ldd "$SCRATCH"/mpi/prefix/lib*/libvrsolver.so) != *libmpi* ]] || fail "libvrsolver links MPI"
  read -ra flags <<<"$(pkg-config --cflags --libs vrsolver-mpi)"
  mpicc -Wall -Wextra -Werror "$ROOT/tests/mpi/adapter.c" "${flags[@]}" -lm -o adapter
  on_ranks 4 ./adapter
  quietly cmake -S "$ROOT/tests/mpi" -B project -DCMAKE_PREFIX_PATH="$SCRATCH/mpi/prefix"
  quietly cmake --build project
  passed=$((passed + 1))
}

# However the rows arrive, each must count once, as in a fit without MPI.
test_sharing() {
  awk 'BEGIN {
    for (i = 1; i <= 200; ++i) {
      row = i % 3
      for (j = 1; j <= 3 + i / 40; ++j) row = row " " j ":" sin(i * j) + (j % 3 == i % 3) / 4
      print row
      print 1 + i % 4 > "weights"
      print cos(i), 0, sin(i) > "offsets"
    }
  }' >rows.svm
  local optimum loss=(--loss multinomial)
  optimum=$(alone rows.svm "${loss[@]}")
  reaches "$optimum" 3 rows.svm "${loss[@]}" -o model.vrs
  holds '.rows_by_rank | add == 200 and min > 40'
  [[ $(vrsolver predict -q model.vrs rows.svm | wc -l) == 200 ]] || fail "the model is unusable"

  sed -n 1,20p rows.svm | gzip >first.gz
  sed -n 21,90p rows.svm | sed 's/$/\r/' | head -c -2 >crlf
  sed -n '91,$p' rows.svm | tr '\n' '\r' >cr
  : >empty
  reaches "$optimum" 3 first.gz empty crlf cr "${loss[@]}"
  reaches "$optimum" 4 first.gz empty crlf cr "${loss[@]}"
  holds '.rows_by_rank == [20, 0, 70, 110]'
  iconv -t UTF-16 rows.svm >utf16
  reaches "$optimum" 2 utf16 "${loss[@]}"

  reaches "$(alone rows.svm rows.svm "${loss[@]}")" 1 utf16 rows.svm "${loss[@]}"

  optimum=$(alone rows.svm "${loss[@]}" --weights weights --offsets offsets)
  reaches "$optimum" 3 rows.svm "${loss[@]}" --weights weights --offsets offsets
  split -d -a 1 -l 150 rows.svm rows.
  split -d -a 1 -l 150 weights weights.
  reaches "$optimum" 2 'rows.{rank}' "${loss[@]}" --weights 'weights.{rank}' --offsets offsets

  # Only the last rank sees an index of 0.
  { cat rows.svm && echo "1 0:1 2:1"; } >zero.svm
  reaches "$(alone zero.svm "${loss[@]}")" 3 zero.svm "${loss[@]}"
  holds '.index_base == 0 and .cols == 9'

  # Only the first rank sees the comment, and only the last the repeat.
  { echo "# Column indices are zero-based" && cat rows.svm && echo "1 2:1 2:1"; } >stated.svm
  reaches "$(alone stated.svm "${loss[@]}" 2>errors)" 3 stated.svm "${loss[@]}" 2>errors
  holds '.index_base == 0 and .cols == 9'
  [[ $(<errors) == *"stated.svm: line 202: an index repeats"* ]] || fail "no warning: $(<errors)"

  # Each cut falls at the start of a line; then there are more ranks than lines.
  printf '1 1:1\n0 1:2\n1 1:3\n0 1:5\n' >even.svm
  reaches "$(alone even.svm)" 4 even.svm
  holds '.rows_by_rank == [1, 1, 1, 1]'
  head -n 2 even.svm >two.svm
  reaches "$(alone two.svm)" 4 two.svm
}

# agrees K ARGUMENT...: the coefficients and any standard errors are those of a fit without MPI.
agrees() {
  local numbers='[.coefficients, .inference.coefficients.standard_error // []] | flatten' expected
  expected=$(vrsolver fit "${@:2}" --tolerance 1e-14 --json | jq -c "$numbers")
  on_ranks "$1" vrsolver-mpi fit "${@:2}" --tolerance 1e-14 --json >fit.json
  holds "[($numbers), $expected] | transpose | all(.[0] - .[1] | fabs < 1e-5)"
  passed=$((passed + 1))
}

# The first ranks are narrower than the last.
test_models() {
  awk '{ print NR % 7 }' rows.svm >clusters
  agrees 3 rows.svm --loss binomial --failures weights --l2 0 --clusters clusters
  agrees 2 rows.svm empty --loss squared --l2 0 --clusters clusters
  agrees 2 rows.svm --loss poisson --exposure weights --lower-limits 0
  echo 0 0 0 1 1 2 2 2 >groups
  agrees 3 rows.svm --loss multinomial --l1 0.02 --groups groups --class-weights 2=3
  refuses '--target: .*no tables' 2 rows.svm --target y
}

test_failures() {
  sed '190s/:/:x/' rows.svm >bad.svm
  refuses 'rank 2: bad.svm: line 190: ' 3 bad.svm
  refuses 'rank 1: absent.svm: cannot open' 2 rows.svm absent.svm
  sed '$s/^2/-2/' rows.svm >negative.svm
  refuses 'rank 2.*-2' 3 negative.svm --loss poisson
  refuses 'holds 150 numbers, but the data has 200 rows' 2 rows.svm --weights weights.0
  refuses 'no rows' 2 empty
  refuses 'standard input' 2 -
  sed 's/$/\r/' bad.svm >bad.crlf
  refuses 'bad.crlf: line 190: ' 3 utf16 bad.crlf
  head -c -3 first.gz >cut.gz
  refuses 'cut.gz: the gzip data is cut off' 1 rows.svm cut.gz
  awk '{ $1 = NR / 7; print }' rows.svm >measured.svm
  refuses 'looks like regression: 200 rows have 200' 3 measured.svm --loss multinomial
  refuses '\{rank\}' 2 'rows.{rank}' rows.svm
  refuses '--cv: .*cross-validation' 2 even.svm --cv 2
  refuses 'sarah' 2 even.svm --method sarah
  refuses 'rank 1.*max_memory' 1 even.svm : -n 1 vrsolver-mpi fit even.svm --max-memory 16
  refuses 'rank' 1 even.svm --l2 1 : -n 1 vrsolver-mpi fit even.svm --l2 2

  local code=0
  on_ranks 2 vrsolver-mpi fit rows.svm --loss multinomial --max-passes 1 --json -o early.vrs \
    >fit.json 2>errors || code=$?
  [[ $code == 1 && -s early.vrs ]] || fail "an early stop gave exit code $code: $(<errors)"
  holds '.status == "max_passes"'
}

test_no_part_is_left_out() {
  local name
  mkdir day0 day1 day2
  for name in part-{0,1,2}.gz gap-{0,1,7} padded-{00,01,10} day{0,1,2}/rows 2020{0,1} other-{0,1,2}.a; do
    cp even.svm "$name"
  done
  refuses 'part-2.gz matches' 2 'part-{rank}.gz'
  refuses 'gap-7 matches' 2 'gap-{rank}'
  refuses 'padded-10 matches' 2 'padded-0{rank}'
  refuses 'day2/rows matches' 2 'day{rank}/rows'
  refuses 'rank 3: part-3.gz: cannot open' 4 'part-{rank}.gz'
  reaches "$(alone part-?.gz)" 2 part-?.gz
  mv other-0.a other-0.b
  mv other-1.a other-1.b
  reaches "$(alone other-?.b 2020?)" 2 'other-{rank}.b' '2020{rank}'
}

# test_set NAME OPTIMUM ARGUMENT...: the optima are scikit-learn's, polished by Newton's method.
test_set() {
  local file=$DATA/$1.svm ranks
  for ranks in 1 2 3; do reaches "$2" "$ranks" "$file" "${@:3}"; done
  # Uneven shards: one with the smallest label alone, one empty, and two that share the others.
  LC_ALL=C sort -s -g -k 1,1 "$file" | awk '
    NR == 1 { smallest = $1 }
    { print > ($1 == smallest ? "shard.0" : ++others <= 100 ? "shard.2" : "shard.3") }'
  reaches "$2" 4 shard.0 empty shard.2 shard.3 "${@:3}"
}

test_adapter
test_sharing
test_models
test_failures
test_no_part_is_left_out
if [[ -n $DATA ]]; then
  test_set a9a 0.323349173260751
  test_set news20_tfidf 0.241308091028976
  test_set dna 0.0796152228309181 --loss multinomial --l2 0.0005
  test_set randhie 2.07950577009867 --loss poisson --l2 0.01
  reaches 0.322640460574673 4 "$DATA/a9a.svm" --l2 3.071158748195694e-07
  reaches 0.422050837025121 3 "$DATA/a9a.svm" --loss squared_hinge --no-intercept
  reaches 0.0203484112174771 2 "$DATA/news20_tfidf.svm" --l2 5.306165764618487e-07
  reaches 2.07860915949647 3 "$DATA/randhie.svm" --loss poisson --l2 0
  # These three are glmnet's.
  reaches 0.347594472939385 3 "$DATA/a9a.svm" --l2 0.0001 --l1 0.001
  reaches 0.331288899929538 2 "$DATA/news20_tfidf.svm" --l2 0 --l1 0.0001
  reaches 2.10880458016257 4 "$DATA/randhie.svm" --loss poisson --l2 0 --l1 0.05
fi
echo "$passed passed, 0 failed"
