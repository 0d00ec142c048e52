# shellcheck shell=bash
# Sourced by the scripts that run Cargo.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tests/support/common.sh"

OLDEST_CARGO=1.90 # the first that packages a workspace

has_rust() {
  local version
  version=$(cargo --version 2>/dev/null | cut -d ' ' -f 2) &&
    printf '%s\n' "$OLDEST_CARGO" "$version" | sort --version-sort --check=quiet &&
    rustfmt --version &>/dev/null && cargo clippy --version &>/dev/null
}

# Debian 12's own Rust is too old, but it keeps a current one for building its web browsers.
use_debian_rust() {
  if grep -qsx VERSION_CODENAME=bookworm /etc/os-release; then
    need_apt ca-certificates cargo-web rustfmt-web rust-web-clippy
  else
    need_apt ca-certificates cargo rustfmt rust-clippy
  fi
  # Ahead of an older Rust on PATH, without moving all of /usr/bin there.
  mkdir -p "$SCRATCH/debian-rust"
  locked rust ln -sf /usr/bin/{cargo,cargo-clippy,clippy-driver,rustc,rustdoc,rustfmt} \
    "$SCRATCH/debian-rust"
  export PATH=$SCRATCH/debian-rust:$PATH
}

has_rust || use_debian_rust
has_rust || fail "install Rust $OLDEST_CARGO or later, with clippy and rustfmt, through rustup"

CRATES=$ROOT/bindings/rust
WORK=$SCRATCH/rust
# shellcheck disable=SC2034 # The features that do not choose the library, for tests and linters.
CONVERSIONS=ndarray,sprs,serde,arrow
mkdir -p "$WORK"
export CARGO_TARGET_DIR=$WORK/target CARGO_BUILD_JOBS=$JOBS CARGO_INCREMENTAL=0
export CARGO_PROFILE_DEV_DEBUG=false

# Compiles $WORK/reference, the C program that Rust and Julia are compared with.
# Needs install_library.
build_reference() {
  local flags
  read -ra flags <<<"$(pkg-config --cflags --libs vrsolver)"
  cc -O2 -Wall -Wextra -Werror "$CRATES/../julia/test/reference.c" "${flags[@]}" \
    -o "$WORK/reference"
}
