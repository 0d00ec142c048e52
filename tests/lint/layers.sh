#!/usr/bin/env bash
# A folder of src/ includes only itself and the layers below; programs see only the public headers
# and src/common, which is compiled into whatever includes it.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

LAYERS=(common base kernels data algebra penalties rows losses problem subproblem curvature sums certificate methods model options scores fit path inference tables io api)
cd "$ROOT"
faults=0

# check FOLDER ALLOWED_FOLDER...
check() {
  local file line header target
  while IFS=: read -r file line header; do
    header=${header#*[\"<]}
    header=${header%%[\">]*}
    target=$(dirname "$file")/$header
    [[ -f $target ]] || target=src/$header
    [[ -f $target ]] || continue
    target=$(realpath --relative-to=src "$target")
    if [[ $target != ../include/* && " $* " != *" ${target%%/*} "* ]]; then
      echo "$file:$line: src/$1 may not include $header"
      faults=$((faults + 1))
    fi
  done < <(grep -rnE '^\s*#\s*include' "src/$1")
}

for index in "${!LAYERS[@]}"; do check "${LAYERS[index]}" "${LAYERS[@]:0:index}"; done
check cli common
check mpi cli common
[[ -z $(find src/common -type f ! -name '*.hpp') ]] || fail "src/common may hold headers only"

for folder in src/*/; do
  [[ " ${LAYERS[*]} cli mpi cmake " == *" $(basename "$folder") "* ]] ||
    fail "$folder has no place among the layers"
done
((faults == 0)) || fail "$faults includes go against the layers"
