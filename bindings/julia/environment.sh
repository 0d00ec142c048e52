# shellcheck shell=bash
# Sourced after tests/support/common.sh by the Julia tests and benchmark.

# Installs the library, copies the package as a user's Julia would hold it, apart from the library's
# sources and build, and moves to $WORK. Without a Julia, only CI installs one; elsewhere this exits.
prepare_julia() {
  if [[ ${CI:-} == true ]]; then
    bash "$ROOT/bindings/julia/setup.sh"
  elif ! command -v julia >/dev/null; then
    echo "skipped: there is no julia on PATH; ./dev setup julia installs Debian 11's"
    exit 0
  fi
  install_library
  unpack_data
  WORK=$(mktemp -d)
  trap 'rm -rf "$WORK"' EXIT
  cp -R "$ROOT/bindings/julia" "$WORK/VRSolver"
  cd "$WORK" || exit
  unset VRSOLVER_LIBRARY
  export JULIA_PROJECT=$WORK/VRSolver JULIA_DEPOT_PATH=$WORK/depot: VRSOLVER_DATA_DIR=$DATA
}
