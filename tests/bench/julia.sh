#!/usr/bin/env bash
# The Julia package beside a C program that makes the same fits.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"
# shellcheck source=bindings/julia/environment.sh
source "$ROOT/bindings/julia/environment.sh"

[[ -n ${VRSOLVER_DATA_DIR:-} ]] || fail "set VRSOLVER_DATA_DIR to the folder of the data sets"
prepare_julia
julia --startup-file=no "$PACKAGE/bench/overhead.jl" "$@"
