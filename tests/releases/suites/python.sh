#!/usr/bin/env bash
# The Python package's tests, with the manual's examples, and the objects that each release pickled.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"

need_venv python pytest scikit-learn pandas polars pyarrow matplotlib
python=("$SCRATCH/venv/python/bin/python" -B)
VRSOLVER_LIBRARY=$(pkg-config --variable=libdir vrsolver)/libvrsolver.so
export VRSOLVER_LIBRARY PYTHONPATH=$ROOT/bindings/python/src
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

for version in $(releases_with bindings/python/tests); do
  cd "$TREES/$version"
  files=()
  for file in bindings/python/tests/test_*.py; do
    support=(bindings/python/tests/conftest.py)
    [[ $file != */test_manual.py ]] || support+=(docs/python.md)
    ! is_new_beside python "$file" "${support[@]}" || files+=("$file")
  done
  ((${#files[@]} == 0)) || check "$version python" "${python[@]}" -m pytest "${files[@]}"
done
for version in $(saved_as fits.pickle.xz); do
  check "$version pickles" "${python[@]}" "$RELEASES/saved/objects.py" check \
    "$RELEASES/saved/$version"
done
