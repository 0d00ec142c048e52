#!/usr/bin/env bash
# The checks of .clang-tidy on all C and C++, or on the files and folders named.
# shellcheck source=bindings/duckdb/common.sh
source "$(dirname "$0")/../../bindings/duckdb/common.sh"

need_apt clang-tidy pkgconf libeigen3-dev zlib1g-dev libbz2-dev liblzma-dev libzstd-dev libcmocka-dev libsqlite3-dev
cd "$ROOT"

# The flags that one file needs. No build tree knows the examples, hosts and bindings.
flags_for() {
  echo -Wall -Wextra -Iinclude -Isrc -Itests/c -iquote tests/c/support
  case $1 in
    *.c) echo -std=gnu99 ;;
    *.cpp) echo -std=c++17 ;;
  esac
  case $1 in
    src/cli/*) echo -DVRS_HAVE_{ZLIB,BZIP2,LZMA,ZSTD,ICONV} ;;
    src/kernels/isa/*) echo -DVRS_ISA=baseline -DEigen=vrs_eigen_baseline ;;
  esac
  case $1 in
    src/kernels/* | tests/embed/*) pkg-config --cflags eigen3 ;;
    */mpi/*) need_apt libopenmpi-dev && pkg-config --cflags ompi-c && echo -DOMPI_SKIP_MPICXX ;;
    bindings/duckdb/*) need_duckdb_headers && echo "-I$DUCKDB_HEADERS" ;;
    bindings/r/*) need_apt r-base-core && R CMD config --cppflags ;;
  esac | sed 's/-I/-isystem /g'
}

# Most of the time goes to the standard headers, so each layer is checked as one file.
units=$(fresh_directory clang-tidy)
project_files "${@:-.}" | grep -E '\.(c|cpp)$' | while read -r file; do
  unit=$file
  if [[ ($file == src/*.cpp || $file == bindings/duckdb/*) && $file != src/kernels/isa/* ]]; then
    unit=.scratch/clang-tidy/$(cut -d/ -f1,2 <<<"$file" | tr / _).cpp
    echo "#include \"$ROOT/$file\"  // NOLINT(bugprone-suspicious-include)" >>"$unit"
  fi
  echo "$unit -- $(flags_for "$file" | xargs)"
done | sort -u >"$units/arguments"
xargs -a "$units/arguments" -L 1 -P "$JOBS" clang-tidy --quiet 2>&1 | sed '/warnings\? generated\.$/d'
