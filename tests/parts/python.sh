#!/usr/bin/env bash
# The Python package: installed in each possible way outside the checkout, and then its tests.
# shellcheck source=bindings/python/common.sh
source "$(dirname "$0")/../../bindings/python/common.sh"
package=$ROOT/bindings/python

need_apt git
need_venv python pytest scikit-learn pandas polars pyarrow matplotlib
build_library # The package's three builds then come from the cache.
"$PYTHON" "$package/generate.py" | diff -u "$package/src/vrsolver/_header.py" - ||
  fail "vrsolver.h has changed: save what bindings/python/generate.py prints as _header.py"

outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cd "$outside"
unset VRSOLVER_LIBRARY LD_LIBRARY_PATH PYTHONPATH

site_packages() {
  "$1" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'
}

# install_from NAME REQUIREMENT: into a new environment, which borrows only the dependencies.
install_from() {
  echo "Installing from the $1"
  python3 -m venv --without-pip "$1"
  site_packages "$PYTHON" >"$(site_packages "$1/bin/python")/dependencies.pth"
  quietly "$1/bin/python" -m pip install --disable-pip-version-check "$2"
  "$1/bin/python" - <<'PYTHON'
import sys, vrsolver
assert vrsolver.__file__.startswith(sys.prefix)
assert abs(vrsolver.Ridge(alpha=2).fit([[0], [2]], [0, 4]).coef_[0] - 1) < 1e-6
PYTHON
}

build_packages packages
install_from wheel packages/vrsolver-*-py3-none-*.whl
install_from sdist packages/vrsolver-*.tar.gz
commit_working_tree repository
install_from repository-url "git+file://$outside/repository#subdirectory=bindings/python"

OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 wheel/bin/python -B -m pytest "$package/tests" "$@"
