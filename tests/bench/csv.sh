#!/usr/bin/env bash
# ./dev bench csv: `vrsolver fit flights.csv`, beside pandas with scikit-learn and with glum.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

archive=${VRSOLVER_DATA_DIR:-}/../tables/flights.csv.xz
[[ -f $archive ]] || fail "this needs \$VRSOLVER_DATA_DIR/../tables/flights.csv.xz"
need_apt xz-utils
need_venv bench-csv 'pandas>=3.1' pyarrow scikit-learn glum
build_library
cd "$(fresh_directory bench-csv)"
xz --decompress --stdout "$archive" >flights.csv
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "$SCRATCH/venv/bench-csv/bin/python" -B \
  "$ROOT/tests/bench/csv_job.py" "$BUILD/vrsolver"
rm ./*.csv
