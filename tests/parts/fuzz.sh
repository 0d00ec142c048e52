#!/usr/bin/env bash
# The libFuzzer targets of tests/fuzz under ASan and UBSan, for a fixed number of seeded runs.
# For a long run that keeps its corpus: ./dev test fuzz SECONDS_FOR_EACH [TARGET]...
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

WORK=$SCRATCH/fuzz
FLAGS=(-O1 -g1 -fno-omit-frame-pointer "-fsanitize=address,undefined,fuzzer-no-link"
  -fno-sanitize-recover=all -fsanitize-ignorelist=tests/fuzz/ignore.txt -Iinclude -Isrc)
seconds=${1:-}
targets=("${@:2}")
((${#targets[@]} > 0)) || targets=(libsvm model options matrix table csv)

need_apt clang libclang-rt-dev libcmocka-dev
build_library_with -DBUILD_TESTING=ON -DVRSOLVER_UNITY=ON
cd "$ROOT"
mkdir -p "$WORK"

# Only the folders that meet outside input are instrumented. The rest comes from the release build.
instrumented=(api base csv data io model options tables)

# The CSV target also takes in the command's conversion of other encodings.
compile_target() {
  if [[ $1 == csv ]]; then
    ccache clang++ -std=c++17 -Wall -Wextra -Werror "${FLAGS[@]}" -DVRS_HAVE_ICONV \
      -include src/cli/input/iconv.cpp -c tests/fuzz/fuzz_csv.cpp -o "$WORK/fuzz_csv.o"
  else
    ccache clang -std=gnu99 -Wall -Wextra -Werror "${FLAGS[@]}" -c "tests/fuzz/fuzz_$1.c" \
      -o "$WORK/fuzz_$1.o"
  fi
}

build_targets() {
  local folder target objects=()
  for folder in "${instrumented[@]}"; do objects+=("$WORK/$folder.o"); done
  printf '%s\n' "${instrumented[@]}" | xargs -I {} -P "$JOBS" \
    ccache clang++ -std=c++17 "${FLAGS[@]}" -c "$BUILD/units/{}.cpp" -o "$WORK/{}.o"
  locked build cp "$BUILD/libvrsolver_parts.a" "$WORK/release.a"
  for target in "${targets[@]}"; do
    compile_target "$target"
    clang++ -fsanitize=address,undefined,fuzzer "$WORK/fuzz_$target.o" "${objects[@]}" \
      "$WORK/release.a" -pthread -o "$WORK/fuzz_$target"
  done
}

run_target() {
  local corpus=$WORK/corpus/$1 budget=(-max_total_time="$seconds" -max_len=5000)
  if [[ -z $seconds ]]; then
    corpus=$WORK/fresh/$1
    budget=(-seed=1 -runs="${RUNS[$1]}" -max_len=512)
    rm -rf "$corpus"
  fi
  mkdir -p "$corpus"
  [[ $1 != model ]] || cp tests/c/fixtures/*.model "$corpus"
  if ! "$WORK/fuzz_$1" "${budget[@]}" -dict=tests/fuzz/words.dict -timeout=20 -malloc_limit_mb=64 \
    -artifact_prefix="$WORK/$1-" "$corpus" >"$WORK/$1.log" 2>&1; then
    tail -n 60 "$WORK/$1.log" >&2
    fail "fuzz_$1 found a fault; repeat it with $WORK/fuzz_$1 FILE"
  fi
  echo "fuzz_$1: $(tail -n 1 "$WORK/$1.log")"
}

declare -A RUNS=([libsvm]=50000 [model]=50000 [options]=5000 [matrix]=50000 [table]=50000 [csv]=5000)
build_targets
for target in "${targets[@]}"; do run_target "$target"; done
