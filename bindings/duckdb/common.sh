# shellcheck shell=bash
# Sourced by the scripts that build, check or run the DuckDB extension.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tests/support/common.sh"

DUCKDB_HEADERS=$SCRATCH/duckdb/include
EXTENSION=$BUILD/duckdb/vrsolver.duckdb_extension
# The stable C extension interface of 1.2 needs two headers and no library. This crate ships them.
DUCKDB_CRATE=1.2.2
DUCKDB_CRATE_SHA256=12cac9d03484c43fefac8b2066a253c9b0b3b0cd02cbe02a9ea2312f7e382618

fetch_duckdb_headers() {
  [[ ! -d $DUCKDB_HEADERS ]] || return 0
  # shellcheck source=bindings/rust/common.sh
  source "$ROOT/bindings/rust/common.sh"
  cd "$(fresh_directory duckdb)"
  quietly cargo info "libduckdb-sys@$DUCKDB_CRATE"
  local crates=("${CARGO_HOME:-$HOME/.cargo}"/registry/cache/*/"libduckdb-sys-$DUCKDB_CRATE.crate")
  quietly sha256sum --check <<<"$DUCKDB_CRATE_SHA256  ${crates[0]}"
  tar -xzOf "${crates[0]}" "libduckdb-sys-$DUCKDB_CRATE/duckdb.tar.gz" |
    tar -xz duckdb/src/include/duckdb{,_extension}.h
  mv duckdb/src/include "$DUCKDB_HEADERS"
}

need_duckdb_headers() {
  locked duckdb-headers fetch_duckdb_headers
}

# What DuckDB reads before it loads a file: eight fields of 32 bytes, then an empty signature.
print_footer() {
  local field platform version
  case $(uname -sm) in
    "Linux x86_64") platform=linux_amd64 ;;
    "Linux aarch64") platform=linux_arm64 ;;
    *) fail "the extension is built on Linux, for x86-64 or aarch64" ;;
  esac
  version=$(awk '/^#define VRS_VERSION_/ { print $3 }' "$ROOT/include/vrsolver.h" | paste -sd .)
  for field in '' '' '' C_STRUCT "v$version" v1.2.0 "$platform" 4; do
    printf %s "$field"
    head -c $((32 - ${#field})) /dev/zero
  done
  head -c 256 /dev/zero
}

link_extension() {
  local source objects=() flags=(-std=c++17 -O2 -fPIC -fvisibility=hidden -Wall -Wextra)
  [[ ${VRSOLVER_WERROR:-} != ON ]] || flags+=(-Werror)
  mkdir -p "$BUILD/duckdb"
  cd "$ROOT"
  for source in bindings/duckdb/src/*.cpp; do
    objects+=("$BUILD/duckdb/$(basename "$source" .cpp).o")
    ccache c++ "${flags[@]}" -Iinclude -isystem "$DUCKDB_HEADERS" -c "$source" -o "${objects[-1]}"
  done
  locked build c++ -shared -s "${objects[@]}" "$LIBRARY_DIR/libvrsolver.a" -pthread \
    -Wl,--no-undefined,--version-script=bindings/duckdb/src/exports.map -o "$EXTENSION.partial"
  print_footer >>"$EXTENSION.partial"
  mv "$EXTENSION.partial" "$EXTENSION"
}

# Makes $EXTENSION, with the library that this checkout builds or that of $VRSOLVER_LIBRARY_DIR.
build_extension() {
  LIBRARY_DIR=$(realpath -m "${VRSOLVER_LIBRARY_DIR:-$BUILD}")
  need_toolchain
  [[ -n ${VRSOLVER_LIBRARY_DIR:-} ]] || build_library
  need_duckdb_headers
  locked duckdb link_extension
}
