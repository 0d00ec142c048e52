#!/usr/bin/env bash
# Feeds the library Arrow streams from pyarrow and Polars.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_venv tables numpy pyarrow polars
build_library
work=$(fresh_directory arrow)
locked build cp -L "$BUILD/libvrsolver.so" "$work"
VRSOLVER_LIBRARY=$work/libvrsolver.so "$SCRATCH/venv/tables/bin/python" -B \
  "$ROOT/tests/arrow/test_arrow.py" "$@"
