#!/usr/bin/env bash
# The Julia package's tests, with the manual's examples, and what each release serialised.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"
# shellcheck source=bindings/julia/environment.sh
source "$ROOT/bindings/julia/environment.sh"

need_apt procps
prepare_julia
julia=(julia --startup-file=no --project="$PACKAGE" --optimize=0)
export JULIA_NUM_THREADS=2
# Julia interprets most files several times sooner than it compiles them. These have long loops, or
# count allocations.
COMPILED=(callbacks inference lifetimes losses same_as_c survival tables)

for version in $(releases_with bindings/julia/test); do
  cd "$TREES/$version"
  tests=bindings/julia/test compiled=() interpreted=()
  for name in $(sed -n '/^const PARTS/,/\]/p' $tests/runtests.jl | grep -oP '"\K\w+(?=")'); do
    support=("$tests"/{support.jl,reference.*})
    [[ $name != manual ]] || support+=(docs/julia.md)
    is_new_beside julia "$tests/$name.jl" "${support[@]}" || continue
    if [[ " ${COMPILED[*]} " == *" $name "* ]]; then compiled+=("$name"); else interpreted+=("$name"); fi
  done
  export VRSOLVER_JULIA_DOCS=$PWD/docs/julia.md
  ((${#compiled[@]} == 0)) ||
    check "$version julia, compiled" "${julia[@]}" $tests/runtests.jl "${compiled[@]}"
  ((${#interpreted[@]} == 0)) ||
    check "$version julia, interpreted" "${julia[@]}" --compile=min $tests/runtests.jl "${interpreted[@]}"
done
for version in $(saved_as fits.jls); do
  check "$version serialised" "${julia[@]}" --compile=min "$RELEASES/saved/objects.jl" check \
    "$RELEASES/saved/$version"
done
