#!/usr/bin/env bash
# The DuckDB extension's tests, with the manual's examples.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"
# shellcheck source=bindings/duckdb/common.sh
source "$ROOT/bindings/duckdb/common.sh"

need_venv tables numpy pyarrow polars
need_venv tables 'duckdb>=2.0.1'
build_extension
VRSOLVER_LIBRARY=$(pkg-config --variable=libdir vrsolver)/libvrsolver.so
export VRSOLVER_LIBRARY VRSOLVER_COMMAND=$PREFIX/bin/vrsolver VRSOLVER_EXTENSION=$EXTENSION

for version in $(releases_with bindings/duckdb/tests); do
  cd "$TREES/$version"
  PYTHONPATH=tests/arrow check "$version duckdb" "$SCRATCH/venv/tables/bin/python" -B \
    bindings/duckdb/tests/test_extension.py
done
