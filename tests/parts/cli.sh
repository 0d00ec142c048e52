#!/usr/bin/env bash
# The vrsolver command, as a user runs it. Arguments name the tests to run: ./dev test cli ctrl_c
# shellcheck source=tests/support/penguins.sh
source "$(dirname "$0")/../support/penguins.sh"

need_apt jq gzip bzip2 xz-utils zstd tabix bsdutils util-linux mount
build_library
PATH=$BUILD:$PATH
WORK=$SCRATCH/cli
rm -rf "$WORK"
mkdir -p "$WORK"
cd "$WORK"

# run CODE ARGUMENT...: vrsolver must exit with CODE. Its output is left in the files out and err.
run() {
  local code=0
  vrsolver "${@:2}" >out 2>err || code=$?
  ((code == $1)) || fail "vrsolver ${*:2} exited with $code, not $1: $(cat err)"
}

# mentions FILE TEXT...
mentions() {
  local text
  for text in "${@:2}"; do
    grep -qF -- "$text" "$1" || fail "'$text' is missing from: $(head -c 2000 "$1")"
  done
}

# refuses TEXT ARGUMENT...: an error that mentions TEXT, and nothing on standard output.
refuses() {
  run 2 "${@:2}"
  mentions err "$1"
  [[ ! -s out ]] || fail "vrsolver ${*:2} failed, yet printed: $(cat out)"
}

# holds CONDITION [JQ_ARGUMENT]...: about the JSON in out. `near(x)` allows 1e-5.
holds() {
  jq -e "${@:2}" "def near(\$x): (. - \$x | fabs) < 1e-5; $1" out >/dev/null ||
    fail "not true: $1; in: $(head -c 2000 out)"
}

# prints NUMBER...: the numbers in out.
prints() {
  holds "length == $# and ([., [$(IFS=, && echo "$*")]] | transpose | all(.[0] - .[1] | near(0)))" -s
}

same() {
  cmp -s "$1" "$2" || fail "$1 and $2 differ: $(diff "$1" "$2" | head -c 2000)"
}

# 300 rows with 8 columns, of which the first three decide the label.
awk 'BEGIN { for (i = 1; i <= 300; i++) {
  row = ""; z = 1.5 * sin(i * i)
  for (j = 1; j <= 8; j++) {
    x = sin(i * j * 1.7 + j * j); row = row sprintf(" %d:%.4f", j, x); if (j <= 3) z += x }
  print (z > 0 ? 1 : -1) row } }' >train.svm
printf -- '-1 1:-2\n0 1:0\n1 1:2\n' >line.svm
printf '0 1:1\n1 1:2\n0 1:3\n1 1:4\n' >four.svm
awk -f "$ROOT/tests/cli/shops.awk" >shops.csv

for file in "$ROOT"/tests/cli/*.sh; do
  # shellcheck source=/dev/null
  source "$file"
done

tests=("${@/#/test_}")
((${#tests[@]} > 0)) || mapfile -t tests < <(compgen -A function test_)
for test in "${tests[@]}"; do
  skipped=
  "$test" </dev/null
  if [[ -n $skipped ]]; then report_skip "$skipped"; else echo "ok ${test#test_}"; fi
done
