#!/usr/bin/env bash
# Builds the DuckDB extension, with the library linked in.
# shellcheck source=bindings/duckdb/common.sh
source "$(dirname "$0")/common.sh"

build_extension
echo "Built $EXTENSION"
echo "Start DuckDB 2.0.1 or later with -unsigned, and run: LOAD '$EXTENSION';"
