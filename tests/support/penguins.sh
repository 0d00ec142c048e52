# shellcheck shell=bash
# The fit at the top of README.md, for the demo and for the test of that page.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Installing the package would bring in R, so it is only unpacked.
unpack_penguins() {
  [[ ! -f $SCRATCH/penguins/penguins.csv ]] || return 0
  cd "$(fresh_directory penguins)" || exit
  apt-get download -qq r-cran-palmerpenguins 2>/dev/null ||
    { locked apt as_root apt-get -qq update && apt-get download -qq r-cran-palmerpenguins; }
  dpkg-deb --extract r-cran-palmerpenguins_*.deb package
  mv package/usr/lib/R/site-library/palmerpenguins/extdata/penguins.csv .
}

# Puts penguins.csv here: the Palmer penguins (Gorman, Williams and Fraser; Horst and Hill), CC0.
fetch_penguins() {
  locked penguins unpack_penguins
  cp "$SCRATCH/penguins/penguins.csv" .
}

# The command after its "$ ", and then what it prints.
readme_session() {
  awk '/^```/ && inside { exit } inside; /^```console/ { inside = 1 }' "$ROOT/README.md"
}
