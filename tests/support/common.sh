# shellcheck shell=bash
# Sourced by ./dev and by every script it runs: paths, dependencies, builds and data.
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
SCRATCH=$ROOT/.scratch
BUILD=$ROOT/build
PREFIX=$SCRATCH/prefix
JOBS=${VRSOLVER_JOBS:-$(nproc)}
mkdir -p "$SCRATCH/locks"

if [[ -n ${VRSOLVER_DATA_DIR:-} ]]; then
  VRSOLVER_DATA_DIR=$(realpath -m "$VRSOLVER_DATA_DIR")
fi

# Objects are cached by their path within the checkout, so clones and repeated builds share them.
# -Werror changes no object, and only the checkout's own builds use it.
export CCACHE_BASEDIR=$ROOT CCACHE_NOHASHDIR=1 CCACHE_IGNOREOPTIONS=-Werror
# Nor does the locale, which R and Cargo set for their builds.
export CCACHE_SLOPPINESS=locale
export CMAKE_CXX_COMPILER_LAUNCHER=$ROOT/tests/support/cached-compile.sh

fail() {
  echo "error: $*" >&2
  exit 1
}

# locked NAME COMMAND...: parts run side by side, so whatever they share is changed under a lock.
locked() {
  local name=$1
  shift
  (
    flock 7
    "$@" 7>&-
  ) 7>"$SCRATCH/locks/$name"
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    fail "failed: $*"
  }
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

install_apt() {
  echo "Installing $*" >&2
  local apt=(as_root env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600)
  # Once an hour is enough. One unreachable source need not matter; if it does, the install says so.
  if [[ -z $(find "$SCRATCH" -maxdepth 1 -name apt-updated -mmin -60) ]]; then
    if "${apt[@]}" -qq update >&2; then touch "$SCRATCH/apt-updated"; fi
  fi
  quietly "${apt[@]}" install -y --no-install-recommends --no-remove "$@"
}

# need_apt PACKAGE...: installs the Debian packages that are missing.
need_apt() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; assuming the equivalents of: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null) =~ (^| )installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} == 0)) || locked apt install_apt "${missing[@]}"
}

fill_venv() {
  local venv=$1
  shift
  [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
  if ! grep -qsxF -- "$*" "$venv/installed"; then
    (($# == 0)) || quietly "$venv/bin/pip" install --disable-pip-version-check "$@"
    echo "$*" >>"$venv/installed"
  fi
}

# need_venv NAME PACKAGE...: makes the Python environment $SCRATCH/venv/NAME.
need_venv() {
  need_apt python3 python3-venv
  locked "venv-$1" fill_venv "$SCRATCH/venv/$1" "${@:2}"
}

need_toolchain() {
  need_apt g++ make cmake ninja-build ccache pkgconf libeigen3-dev zlib1g-dev libbz2-dev \
    liblzma-dev libzstd-dev
}

# configure_tree DIRECTORY [CMAKE_ARGUMENT]...: configures a build of this checkout.
configure_tree() {
  CMAKE_GENERATOR=Ninja quietly cmake -S "$ROOT" -B "$1" \
    -DCMAKE_C_COMPILER_LAUNCHER=ccache -DCMAKE_CXX_COMPILER_LAUNCHER=ccache \
    -DVRSOLVER_WERROR="${VRSOLVER_WERROR:-OFF}" "${@:2}"
}

build_main_tree() {
  configure_tree "$BUILD" "$@"
  quietly cmake --build "$BUILD" --parallel "$JOBS"
}

# build_library_with CMAKE_ARGUMENT...: the release build in $BUILD, which keeps the arguments.
build_library_with() {
  need_toolchain
  locked build build_main_tree "$@"
}

build_library() {
  build_library_with -DCMAKE_BUILD_TYPE=Release
}

# Builds, installs into $PREFIX, and points this shell at the result.
install_library() {
  build_library
  locked build quietly cmake --install "$BUILD" --prefix "$PREFIX"
  use_prefix "$PREFIX"
}

use_prefix() {
  local libdir
  libdir=$1/$(sed -n 's/^CMAKE_INSTALL_LIBDIR:[A-Z]*=//p' "$BUILD/CMakeCache.txt")
  export PKG_CONFIG_PATH=$libdir/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
  export LD_LIBRARY_PATH=$libdir${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  export PATH=$1/bin:$PATH
}

# report_skip REASON: runner.sh counts each of these lines as a skipped test.
report_skip() {
  echo "skipped: $*" >&2
}

# run_c_tests DIRECTORY [CTEST_ARGUMENT]...: ctest counts programs, and shows nothing of one that
# passed. So the tests within them are counted from its log, and each skip is reported.
run_c_tests() {
  local status=0
  ctest --test-dir "$1" --output-on-failure --no-tests=error --parallel "$JOBS" "${@:2}" || status=$?
  awk '/^\[ RUN / { running = 1; reason = "skipped: " $NF }
    /^skipped: / { reason = $0 }
    running && /^\[ +OK \]/ { ++passed; running = 0 }
    running && /^\[  FAILED  \]/ { ++failed; running = 0 }
    running && /^\[  SKIPPED \]/ { print reason; running = 0 }
    END { printf "%d passed, %d failed\n", passed, failed }' "$1/Testing/Temporary/LastTest.log"
  return "$status"
}

unpack_archives() {
  local archive target
  mkdir -p "$DATA"
  for archive in "$@"; do
    target=$DATA/$(basename "$archive" .xz)
    [[ $target -nt $archive ]] && continue
    xz --decompress --stdout "$archive" >"$target.partial"
    mv "$target.partial" "$target"
  done
}

# A folder with no set at all is more likely a slip than a wish to skip.
check_data_folder() {
  [[ -z ${VRSOLVER_DATA_DIR:-} ]] || compgen -G "$VRSOLVER_DATA_DIR/*.svm.xz" >/dev/null ||
    fail "VRSOLVER_DATA_DIR is $VRSOLVER_DATA_DIR, which holds no NAME.svm.xz"
}

# unpack_data [NAME]...: sets DATA to a folder of NAME.svm, from those or all NAME.svm.xz in
# $VRSOLVER_DATA_DIR. If any is missing, DATA is empty and the caller skips what needs it.
# shellcheck disable=SC2120 # Some callers want every set.
unpack_data() {
  local name archives=()
  DATA=
  check_data_folder
  for name in "$@"; do
    if [[ -n ${VRSOLVER_DATA_DIR:-} && -f $VRSOLVER_DATA_DIR/$name.svm.xz ]]; then
      archives+=("$VRSOLVER_DATA_DIR/$name.svm.xz")
    else
      report_skip "VRSOLVER_DATA_DIR holds no $name.svm"
    fi
  done
  ((${#archives[@]} == $#)) || return 0
  if [[ -z ${VRSOLVER_DATA_DIR:-} ]]; then
    report_skip "VRSOLVER_DATA_DIR is not set"
    return
  fi
  (($# > 0)) || archives=("$VRSOLVER_DATA_DIR"/*.svm.xz)
  need_apt xz-utils
  DATA=$SCRATCH/data
  locked data unpack_archives "${archives[@]}"
}

# project_files [PATTERN]...: the files that match and are not ignored, relative to $ROOT.
project_files() {
  # An empty repository of our own, so that an unpacked archive is listed like a clone.
  local repository=$SCRATCH/empty.git
  need_apt git
  locked files git init --quiet --bare "$repository"
  (cd "$ROOT" && git --git-dir="$repository" --work-tree=. ls-files --others --exclude-standard -- "$@")
}

# fresh_directory NAME: prints the path of $SCRATCH/NAME, emptied.
fresh_directory() {
  rm -rf "${SCRATCH:?}/$1"
  mkdir -p "$SCRATCH/$1"
  echo "$SCRATCH/$1"
}

# The functions that the public header declares, sorted.
declared_functions() {
  cc -E -P "$ROOT/include/vrsolver.h" | tr '\n' ' ' |
    grep -oP 'visibility\("default"\)\)\)[^(]*\K\bvrs_\w+(?=\()' | sort
}

# commit_working_tree FOLDER: a new repository, so that what is not yet committed is tested too.
commit_working_tree() {
  git init --quiet "$1"
  project_files . | tar -C "$ROOT" -cf - -T - | tar -C "$1" -xf -
  git -C "$1" add --all
  git -C "$1" -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
    commit --quiet --no-verify --message "The working tree"
}
