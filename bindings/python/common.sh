# shellcheck shell=bash
# Sourced by the scripts that build or test the Python package.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tests/support/common.sh"

need_toolchain
need_venv python build
PYTHON=$SCRATCH/venv/python/bin/python

# scikit-build-core would pick Python's own compiler, whose objects the cache does not hold.
export CC=${CC:-cc} CXX=${CXX:-c++} CMAKE_BUILD_PARALLEL_LEVEL=$JOBS

# build_packages FOLDER: the sdist, and from that the wheel.
build_packages() {
  quietly "$PYTHON" -m build --outdir "$1" "$ROOT/bindings/python"
}
