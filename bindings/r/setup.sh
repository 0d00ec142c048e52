#!/usr/bin/env bash
# Installs the package, with the library built in, where R installs packages by default.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../../tests/support/common.sh"
# shellcheck source=tests/support/r.sh
source "$ROOT/tests/support/r.sh"

need_r g++ make cmake libeigen3-dev
work=$(fresh_directory r-setup)
bash "$ROOT/bindings/r/package.sh" "$work"
# R uses a personal library only once it exists.
Rscript -e 'if (file.access(.libPaths()[1], 2) != 0)
  dir.create(Sys.getenv("R_LIBS_USER"), recursive = TRUE)'
CMAKE_BUILD_PARALLEL_LEVEL=$JOBS quietly R CMD INSTALL "$work"/vrsolver_*.tar.gz
echo "Installed into $(Rscript -e 'cat(find.package("vrsolver"))')"
