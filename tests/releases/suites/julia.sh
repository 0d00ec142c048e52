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
tests=bindings/julia/test

# check_files NAME COMPILE FILE...: runtests.jl would take no file for all of them.
check_files() {
  (($# == 2)) || VRSOLVER_JULIA_DOCS=$PWD/docs/julia.md \
    check "$1" "${julia[@]}" --compile="$2" $tests/runtests.jl "${@:3}"
}

for version in $(releases_with $tests); do
  cd "$TREES/$version"
  mapfile -t names < <(sed -n '/^const PARTS/,/\]/p' $tests/runtests.jl | grep -oP '"\K\w+(?=")')
  ((${#names[@]} > 0)) || fail "the runtests.jl of $version lists no PARTS"
  compiled=() interpreted=()
  for name in "${names[@]}"; do
    support=("$tests/support.jl")
    [[ $name != same_as_c ]] || support+=("$tests"/reference.*)
    [[ $name != manual ]] || support+=(docs/julia.md)
    is_new_beside julia "$tests/$name.jl" "${support[@]}" || continue
    if [[ " ${COMPILED[*]} " == *" $name "* ]]; then
      compiled+=("$name")
    else
      interpreted+=("$name")
    fi
  done
  check_files "$version julia, compiled" yes "${compiled[@]}"
  check_files "$version julia, interpreted" min "${interpreted[@]}"
done
for version in $(saved_as fits.jls); do
  check "$version serialised" "${julia[@]}" --compile=min "$RELEASES/saved/objects.jl" check \
    "$RELEASES/saved/$version"
done
