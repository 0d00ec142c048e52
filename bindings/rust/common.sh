# shellcheck shell=bash
# Sourced by the scripts that run Cargo.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tests/support/common.sh"

command -v cargo >/dev/null ||
  fail "cargo is missing: install Rust 1.90 or later, with clippy and rustfmt, through rustup"

CRATES=$ROOT/bindings/rust
WORK=$SCRATCH/rust
mkdir -p "$WORK"
export CARGO_TARGET_DIR=$WORK/target CARGO_BUILD_JOBS=$JOBS CARGO_INCREMENTAL=0

# Compiles $WORK/reference, the C program that Rust is compared with. Needs install_library.
build_reference() {
  local flags
  read -ra flags <<<"$(pkg-config --cflags --libs vrsolver)"
  cc -O2 -Wall -Wextra -Werror "$CRATES/tests/reference.c" "${flags[@]}" -o "$WORK/reference"
}
