# shellcheck shell=bash
# Sourced by the scripts that test against earlier releases, and that save those releases' objects.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/common.sh"

RELEASES=$ROOT/tests/releases

# The released versions, oldest first.
versions() {
  cut -d ' ' -f 1 "$RELEASES/releases.txt"
}

commit_of() {
  awk -v version="$1" '$1 == version { print $2 }' "$RELEASES/releases.txt"
}

in_history() {
  git -C "$ROOT" cat-file -e "$(commit_of "$1")^{commit}" 2>/dev/null
}

# unpack_release VERSION FOLDER
unpack_release() {
  mkdir -p "$2"
  git -C "$ROOT" archive "$(commit_of "$1")" | tar -C "$2" -xf -
}
