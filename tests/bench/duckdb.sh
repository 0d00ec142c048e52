#!/usr/bin/env bash
# ./dev bench duckdb [GROUPS]: many small fits in DuckDB, beside a pandas groupby over scikit-learn.
# shellcheck source=bindings/duckdb/common.sh
source "$(dirname "$0")/../../bindings/duckdb/common.sh"

need_venv bench-duckdb 'duckdb>=2.0.1' pandas scikit-learn
build_extension
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "$SCRATCH/venv/bench-duckdb/bin/python" -B \
  "$ROOT/tests/bench/duckdb_groups.py" "$EXTENSION" "$@"
