# shellcheck shell=bash
# Sourced by each script of suites/. tests/parts/releases.sh has installed the working tree's
# library, and unpacked each release into $TREES/VERSION, less its exclusions.
# shellcheck source=tests/releases/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# releases_with PATH: the unpacked releases that have this file or folder.
releases_with() {
  local version
  for version in $(versions); do
    [[ ! -e $TREES/$version/$1 ]] || echo "$version"
  done
}

# saved_as FILE: the releases that saved such a file.
saved_as() {
  local version
  for version in $(versions); do
    [[ ! -e $RELEASES/saved/$version/$1 ]] || echo "$version"
  done
}

# is_new FILE...: false if a test of just these bytes, its own and its support's, has had its turn.
is_new() {
  local digest
  digest=$(cat "$@" | sha256sum)
  ! grep -qsxF "$digest" "$TREES/seen" && echo "$digest" >>"$TREES/seen"
}

# is_new_beside PART FILE...: also false if this run of CI has that part, and the working tree has
# the same bytes at these relative paths.
is_new_beside() {
  [[ ! -f ${RUN:-}/test-$1.log ]] || (cd "$ROOT" && is_new "${@:2}" 2>/dev/null) || true
  is_new "${@:2}"
}

# check NAME COMMAND...: prints a line, and the output of a failure, which later fails the part.
check() {
  local output start=$SECONDS outcome=ok
  output=$("${@:2}" 2>&1 </dev/null) || outcome=FAILED
  if [[ $outcome == FAILED ]]; then
    echo "$output"
    echo "$1" >>"$TREES/failures"
  else
    # The real data sets are left out on purpose.
    grep '^skipped: ' <<<"$output" | grep -v '^skipped: VRSOLVER_DATA_DIR ' || true
  fi
  printf '%-7s %4d s  %s\n' "$outcome" $((SECONDS - start)) "$1"
}

# check_part VERSION NAME: runs the release's own tests/parts/NAME.sh, which builds nothing but
# finds the working tree's build, and shares its locks and downloads.
check_part() {
  local tree=$TREES/$1
  if [[ ! -d $tree/.scratch ]]; then
    mkdir -p "$tree/.scratch" "$SCRATCH/venv"
    ln -s "$SCRATCH"/{locks,venv,penguins} "$tree/.scratch"
    {
      declare -p BUILD
      echo 'build_library() { :; }; install_library() { :; }'
    } >>"$tree/tests/support/common.sh"
  fi
  check "$1 $2" bash "$tree/tests/parts/$2.sh"
}
