# shellcheck shell=bash
# Sourced after tests/support/common.sh by the Julia tests and benchmark.

has_julia_registry() {
  compgen -G "$HOME/.julia/registries/General*" >/dev/null
}

# prepare_julia [SET]...: installs Julia and the library, copies the package as a user's Julia would
# hold it, apart from the library's sources and build, to $PACKAGE, and moves to $WORK.
# shellcheck disable=SC2120 # The benchmark wants every set.
prepare_julia() {
  bash "$ROOT/bindings/julia/setup.sh"
  install_library
  unpack_data "$@"
  WORK=$(mktemp -d)
  trap 'rm -rf "$WORK"' EXIT
  PACKAGE=$WORK/packages/VRSolver
  mkdir -p "$PACKAGE"
  project_files bindings/julia | tar -C "$ROOT" -cf - -T - |
    tar -C "$PACKAGE" --strip-components=2 -xf -
  cd "$WORK" || exit
  unset VRSOLVER_LIBRARY VRSOLVER_SOURCE JULIA_PROJECT
  export JULIA_DEPOT_PATH=$WORK/depot: VRSOLVER_DATA_DIR=$DATA
  if has_julia_registry; then
    export JULIA_LOAD_PATH=$PACKAGE:@stdlib
    quietly julia --startup-file=no -e 'using Pkg; Pkg.instantiate()'
  else
    cp -R "$PACKAGE"/test/stand_ins/* packages
    export JULIA_LOAD_PATH=$WORK/packages:@stdlib
  fi
}
