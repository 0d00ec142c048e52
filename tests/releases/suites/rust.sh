#!/usr/bin/env bash
# The crates' tests and the examples of their reference and manual, as a project that depends on the
# present crates.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"
# shellcheck source=bindings/rust/common.sh
source "$ROOT/bindings/rust/common.sh"

# new_project FOLDER: moves there. It has every conversion on, so that what the rust part compiled
# serves here too, and the crates' version, which a test compares with the header's.
new_project() {
  mkdir -p "$1/src/bin"
  cd "$1" || exit
  cat >Cargo.toml <<TOML
[workspace]
[package]
name = "released"
$(grep '^version = ' "$CRATES/Cargo.toml")
edition = "2021"
[dependencies]
vrsolver = { path = '$CRATES/vrsolver', features = ['${CONVERSIONS//,/"', '"}'] }
vrsolver-sys = { path = '$CRATES/vrsolver-sys' }
TOML
}

# add_conversions MANIFEST: the release's own dependencies, and the features that it had for them.
add_conversions() {
  sed '1,/^vrsolver-sys = /d; /^\[lints\]/,$d; s/, optional = true//' "$1"
  echo '[features]'
  sed -nE '/^(vendored|dlopen) /d; /^\[features\]/,/^$/s|^(\w+) = .*|\1 = ["vrsolver/\1"]|p' "$1"
} >>Cargo.toml

# add_reference SOURCE...: each block of code in their comments becomes a doctest.
add_reference() {
  local block
  mkdir blocks
  sed -nE 's|^ *//[/!] ?||p' "$@" |
    awk '/^```/ { ++fences } fences % 2 || /^```/ { print >("blocks/" int((fences + 1) / 2)) }'
  for block in blocks/*; do
    ! is_new "$block" || sed 's|^|//! |' "$block"
  done >src/lib.rs
}

# add_manual PAGE: each whole program becomes src/bin/NAME.rs, and the text after it NAME.txt.
add_manual() {
  echo "ndarray = '0.16'" >>Cargo.toml
  awk -v stem=src/bin/released_ '
    /^```rust$/ { code = ""; block = "rust"; ++n; next }
    /^```text$/ { block = "text"; next }
    /^```/ && block == "rust" && code ~ /fn main/ { printf "%s", code >(stem n ".rs") }
    /^```/ { block = "" }
    block == "rust" { code = code $0 "\n" }
    block == "text" { print >(stem n ".txt") }' "$1"
}

# Those that read a real data set are only compiled.
run_manual() {
  local source printed
  cargo build --quiet || return
  for source in src/bin/*.rs; do
    ! grep -q '\.svm"' "$source" || continue
    printed=$("$CARGO_TARGET_DIR/debug/$(basename "$source" .rs)") || return
    [[ ! -f ${source%.rs}.txt ]] || diff -u "${source%.rs}.txt" - <<<"$printed" || return
  done
}

for version in $(releases_with bindings/rust); do
  crates=$TREES/$version/bindings/rust
  new_project "$TREES/$version/rust-tests"
  add_conversions "$crates/vrsolver/Cargo.toml"
  cp -r "$crates"/vrsolver{,-sys}/tests .
  add_reference "$crates"/vrsolver{,-sys}/src/*.rs
  check "$version Rust tests and reference" cargo test --quiet --all-features

  new_project "$TREES/$version/rust-manual"
  add_manual ../docs/rust.md
  check "$version Rust manual" run_manual
done
