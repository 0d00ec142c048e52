#!/usr/bin/env bash
# Each release's own tests, examples and saved objects, against the working tree. Arguments choose
# scripts of tests/releases/suites: ./dev test releases r julia
# shellcheck source=tests/releases/common.sh
source "$(dirname "$0")/../releases/common.sh"

known=$(basename -s .sh "$RELEASES"/suites/*.sh | xargs)
read -ra suites <<<"${*:-$known}"
for suite in "${suites[@]}"; do
  [[ -f $RELEASES/suites/$suite.sh ]] || fail "there is no suite '$suite'; choose from: $known"
done

need_apt git python3
TREES=$(fresh_directory releases)
export TREES
unset VRSOLVER_DATA_DIR

for version in $(versions); do
  [[ -d $RELEASES/saved/$version ]] || fail "run: bash tests/releases/save.sh $version"
  if in_history "$version"; then
    unpack_release "$version" "$TREES/$version"
  else
    report_skip "this system's checkout lacks the commit of $version, so only its saved objects" \
      "are checked: run \`git fetch --unshallow\`, or use a full clone"
  fi
done
python3 "$RELEASES/exclude.py" "$RELEASES/exclusions.txt" "$RELEASES/releases.txt" "$TREES"

install_library
for suite in "${suites[@]}"; do
  bash "$RELEASES/suites/$suite.sh" || echo "the set-up of $suite" >>"$TREES/failures"
done
[[ ! -f $TREES/failures ]] || fail "these failed:"$'\n'"$(<"$TREES/failures")"
