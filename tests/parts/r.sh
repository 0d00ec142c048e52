#!/usr/bin/env bash
# The R package: R CMD check on its tarball, an install from a git URL, and one that links an
# installed library. Each installed copy runs the examples of docs/guides/r.md outside the checkout.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"
# shellcheck source=tests/support/r.sh
source "$ROOT/tests/support/r.sh"

# R CMD check looks for checkbashisms, which is in devscripts.
need_r_suggests r-cran-lmtest r-cran-remotes git bzip2 devscripts
build_library
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# These are the compilers and flags of the checkout's build, so the bundled builds find it cached.
printf 'CC = cc\nCXX17 = c++\nCPPFLAGS =\nCXX17FLAGS = -O3\n' >Makevars
export R_MAKEVARS_USER=$work/Makevars CMAKE_BUILD_PARALLEL_LEVEL=$JOBS
# With no repository to consult, R CMD check stays off the network.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >Rprofile
export R_PROFILE_USER=$work/Rprofile
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
# In an ASCII locale it would switch to en_US.UTF-8, and warn on a machine that lacks that.
export LC_ALL=C.UTF-8

awk '/^```/ { inside = ($0 == "```r"); next } inside' "$ROOT/docs/guides/r.md" >examples.R
[[ -s examples.R ]] || fail "docs/guides/r.md has no examples"

run_examples() {
  R_LIBS=$1 quietly env -u LD_LIBRARY_PATH Rscript -e "options(warn = 2)
    stopifnot(dirname(find.package('vrsolver')) == '$1')
    source('examples.R', print.eval = TRUE)"
}

links_shared_library() {
  [[ $(readelf --dynamic "$1/vrsolver/libs/vrsolver.so") == *libvrsolver.so* ]]
}

without_installed_library() {
  PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$work/repository "$@"
}

check_tarball() {
  bash "$ROOT/bindings/r/package.sh" "$work"
  _R_CHECK_TESTS_NLINES_=0 without_installed_library \
    quietly R CMD check --as-cran --no-manual vrsolver_*.tar.gz
  if grep -qE '^Status:.*(ERROR|WARNING)' vrsolver.Rcheck/00check.log; then
    cat vrsolver.Rcheck/00check.log >&2
    fail "R CMD check found fault with the tarball"
  fi
  sed -n '/ NOTE$/,/^\* /p; /^Status:/p' vrsolver.Rcheck/00check.log
  grep -F '[ FAIL 0 | WARN 0 |' vrsolver.Rcheck/tests/testthat.Rout | tail -n 1 ||
    fail "the tests gave warnings"
  grep -qF '| SKIP 0 |' vrsolver.Rcheck/tests/testthat.Rout || report_skip "some tests of testthat"
  ! links_shared_library vrsolver.Rcheck || fail "the tarball did not build its own library"
  run_examples "$work/vrsolver.Rcheck"
}

# Only the first command of the library's build is needed, so a launcher records it and fails.
check_flags() {
  mkdir flags
  tar -C flags -xf vrsolver_*.tar.gz
  printf 'CPPFLAGS = -DFROM_R\nCXX17FLAGS = -O0\n' >flags/Makevars
  printf '#!/bin/sh\necho "$*" >>"%s"\nexit 1\n' "$work/flags/commands" >flags/launcher
  chmod +x flags/launcher
  (
    cd flags/vrsolver
    R_MAKEVARS_USER=$work/flags/Makevars CMAKE_CXX_COMPILER_LAUNCHER=$work/flags/launcher \
      without_installed_library ./configure >/dev/null 2>&1 || true
  )
  grep -qF -- '-DFROM_R -O0 -DNDEBUG' flags/commands || fail "R's flags did not reach the library"
  ! grep -F -- -O3 flags/commands || fail "CMake overrode R's flags"
}

check_git() {
  commit_working_tree origin
  mkdir cloned
  without_installed_library quietly Rscript -e "options(warn = 2)
    remotes::install_git('file://$work/origin', subdir = 'bindings/r', lib = 'cloned',
      dependencies = FALSE, upgrade = FALSE)"
  rm -rf origin
  ! links_shared_library cloned || fail "the clone did not build its own library"
  run_examples "$work/cloned"
}

check_linked() {
  install_linked "$work/linked"
  links_shared_library linked || fail "the package ignored the installed library"
  run_examples "$work/linked"
}

for check in check_tarball check_flags check_git check_linked; do
  "$check"
  echo "ok: $check"
done
