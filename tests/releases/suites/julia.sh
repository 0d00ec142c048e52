#!/usr/bin/env bash
# The Julia package's tests, with the manual's examples, and what each release serialised.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"
# shellcheck source=bindings/julia/environment.sh
source "$ROOT/bindings/julia/environment.sh"

need_apt procps
prepare_julia
julia=(julia --startup-file=no --project="$PACKAGE" --optimize=0 ${XJ:-})

mapfile -t released < <(releases_with bindings/julia/test)
JULIA_NUM_THREADS=2 check "${released[*]} julia" "${julia[@]}" "$RELEASES/suites/julia.jl" \
  "${released[@]/#/$TREES/}"
for version in $(saved_as fits.jls); do
  check "$version serialised" "${julia[@]}" --compile=min "$RELEASES/saved/objects.jl" check \
    "$RELEASES/saved/$version"
done
