#!/usr/bin/env bash
# A fit from a dgCMatrix in R, beside the same fit from C and from glmnet; then whole calls on
# small data.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"
# shellcheck source=tests/support/r.sh
source "$ROOT/tests/support/r.sh"

need_r r-cran-glmnet
unpack_data
[[ -n $DATA ]] || fail "the benchmark needs VRSOLVER_DATA_DIR"
work=$(fresh_directory r-bench)
install_linked "$work/library"
read -ra flags <<<"$(pkg-config --cflags --libs vrsolver)"
cc -O2 -Wall -Wextra -Werror "$ROOT/tests/bench/r/time_fit.c" "${flags[@]}" -o "$work/time_fit"
R_LIBS=$work/library Rscript "$ROOT/tests/bench/r/compare.R" "$work/time_fit" "$DATA" "$@"
R_LIBS=$work/library Rscript "$ROOT/tests/bench/r/small.R"
