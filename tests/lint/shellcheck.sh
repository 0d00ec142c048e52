#!/usr/bin/env bash
# Every shell script, found by its name or its first line.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_apt shellcheck
cd "$ROOT"
project_files "${@:-.}" | while read -r file; do
  if [[ $file == *.sh ]] || { [[ -f $file ]] && grep -qIE '^#!.*\b(ba)?sh$' <(head -n 1 "$file"); }; then
    echo "$file"
  fi
done | xargs shellcheck --external-sources --source-path=SCRIPTDIR
