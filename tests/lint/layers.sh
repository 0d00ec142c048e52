#!/usr/bin/env bash
# A folder of src/ includes only itself and the layers below; programs see only the public headers
# and src/common, which is compiled into whatever includes it. No folder of code is crowded.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

MOST_FILES=30
cd "$ROOT"
mapfile -t LAYERS < <(awk '/^[a-z]/ { print $1 }' src/layers.txt)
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
    fail "$folder has no place in src/layers.txt"
done
((faults == 0)) || fail "$faults includes go against the layers"

# R's help pages are generated, and R allows no subfolders for them.
crowded=$(project_files src bindings ':!bindings/r/man' | xargs dirname | sort | uniq -c |
  awk -v most=$MOST_FILES '$1 > most { print $2 " has " $1 }')
[[ -z $crowded ]] || fail "a folder may have $MOST_FILES files, but"$'\n'"$crowded"
