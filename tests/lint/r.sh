#!/usr/bin/env bash
# lintr on all R code, the package's C with warnings as errors, and help pages against their source.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"
# shellcheck source=tests/support/r.sh
source "$ROOT/tests/support/r.sh"

# The scripts in tests/c/peers also call nnet.
need_r_suggests r-cran-{lintr,nnet,roxygen2}
work=$(fresh_directory r-lint)
warnings="-Wall -Wextra -Wpedantic -Wshadow -Werror"
printf 'CFLAGS += %s\nCXX17FLAGS += %s\n' "$warnings" "$warnings" >"$work/Makevars"
# lintr looks names up in the installed package.
R_MAKEVARS_USER=$work/Makevars install_linked "$work/library"
export R_LIBS=$work/library

cd "$ROOT"
mapfile -t files < <(project_files '*.R')
Rscript -e 'options(lintr.linter_file = normalizePath("bindings/r/.lintr"))
  source("bindings/r/tests/testthat/helper.R")
  lints <- unlist(lapply(commandArgs(TRUE), lintr::lint), recursive = FALSE)
  for (lint in lints) print(lint)
  quit(status = length(lints) > 0)' "${files[@]}"

mkdir "$work/help"
cp -r bindings/r/{DESCRIPTION,R} "$work/help"
quietly Rscript -e 'roxygen2::roxygenise(commandArgs(TRUE), load_code = "source")' "$work/help"
for generated in NAMESPACE man; do
  diff -r "bindings/r/$generated" "$work/help/$generated" ||
    fail "stale; in bindings/r run: Rscript -e 'roxygen2::roxygenise(load_code = \"source\")'"
done
