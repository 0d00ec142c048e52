#!/usr/bin/env bash
# Makes the fit that README.md shows, and predicts with its model.
# shellcheck source=tests/support/penguins.sh
source "$(dirname "$0")/../support/penguins.sh"

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

echo "Building vrsolver (a few minutes the first time)"
install_library
cd "$(fresh_directory demo)"
fetch_penguins
read -ra command < <(readme_session | head -n 1)
printf '%s\n' species,bill_depth_mm,body_mass_g Adelie,17.5,3400 Gentoo,16.1,5700 >new.csv

show "${command[@]:1}"
show cat new.csv
show vrsolver predict sex.model new.csv --type probability --keep species
echo
echo "The command is $PREFIX/bin/vrsolver; the files are in $PWD"
