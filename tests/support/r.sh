# shellcheck shell=bash
# Sourced, after common.sh, by the scripts that build, test or time the R package.

need_r() {
  need_apt r-base-core r-cran-matrix "$@"
}

# The packages that the R package suggests, for its tests and examples.
need_r_suggests() {
  need_r r-cran-{bit64,callr,generics,glmnet,mass,sandwich,statmod,survival,testthat} "$@"
}

# install_linked LIBRARY: installs the package into that R library, linked to the checkout's build.
install_linked() {
  install_library
  mkdir -p "$1"
  # From a copy, since installing leaves objects beside the sources, and without the core, so that
  # only pkg-config can supply it.
  mkdir "$1.sources"
  tar -C "$ROOT/bindings/r" --exclude=./tools -cf - . | tar -C "$1.sources" -xf -
  quietly R CMD INSTALL --library="$1" "$1.sources"
  rm -rf "$1.sources"
}
