#!/usr/bin/env bash
# The R package's tests, the examples of its manual and help pages, and each release's RDS file.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"
# shellcheck source=tests/support/r.sh
source "$ROOT/tests/support/r.sh"

# shellcheck disable=SC2119 # It needs no further package.
need_r_suggests
install_linked "$TREES/r-library"
export R_LIBS=$TREES/r-library LC_ALL=C.UTF-8

for version in $(releases_with bindings/r); do
  cd "$TREES/$version"
  for file in bindings/r/tests/testthat/test-*.R; do
    is_new_beside r "$file" bindings/r/tests/testthat/helper*.R || rm "$file"
  done
  cd bindings/r
  check "$version testthat" Rscript -e 'tests <- "tests/testthat"
    if (length(dir(tests, "^test-")) > 0L) testthat::test_dir(tests, package = "vrsolver",
      load_package = "installed", reporter = "check")'

  awk '/^```/ { inside = ($0 == "```r"); next } inside' ../../docs/r.md >manual.R
  check "$version R examples" Rscript -e 'source("manual.R", print.eval = TRUE)
    for (page in dir("man", full.names = TRUE)) {
      tools::Rd2ex(page, code <- tempfile())
      if (file.exists(code)) source(code, print.eval = TRUE)
    }'
done

for version in $(saved_as fits.rds); do
  check "$version RDS" Rscript "$RELEASES/saved/objects.R" check "$RELEASES/saved/$version"
done
