#!/usr/bin/env bash
# Builds the DuckDB extension, and runs it in the DuckDB of PyPI.
# shellcheck source=bindings/duckdb/common.sh
source "$(dirname "$0")/../../bindings/duckdb/common.sh"

need_venv tables numpy pyarrow polars
need_venv tables 'duckdb>=2.0.1'
need_venv old-duckdb duckdb==1.5.6
build_extension
cd "$(fresh_directory duckdb-tests)"
locked build cp -L "$LIBRARY_DIR/libvrsolver.so" .

[[ $(readelf --dynamic "$EXTENSION") != *libvrsolver* ]] || fail "vrsolver is not linked in"
[[ $(nm -jD --defined-only "$EXTENSION") == vrsolver_init_c_api ]] ||
  fail "the extension exports more than its entry point"

refusal=$("$SCRATCH/venv/old-duckdb/bin/python" -c 'import duckdb, sys
duckdb.connect(config={"allow_unsigned_extensions": True}).load_extension(sys.argv[1])' \
  "$EXTENSION" 2>&1) && fail "the extension loads into a DuckDB that it would crash"
[[ $refusal == *"needs DuckDB 2.0.1"* ]] || fail "$refusal"

VRSOLVER_COMMAND=$(PATH=$LIBRARY_DIR:$LIBRARY_DIR/../bin command -v vrsolver)
export VRSOLVER_COMMAND
VRSOLVER_EXTENSION=$EXTENSION VRSOLVER_LIBRARY=$PWD/libvrsolver.so PYTHONPATH=$ROOT/tests/arrow \
  "$SCRATCH/venv/tables/bin/python" -B "$ROOT/bindings/duckdb/tests/test_extension.py" "$@"
