#!/usr/bin/env bash
# Makes build/packages/vrsolver-VERSION.crate, and vrsolver-sys-VERSION.crate with the library's
# sources in it.
# shellcheck source=bindings/rust/common.sh
source "$(dirname "$0")/common.sh"

# Outside the checkout, where Cargo would leave out whatever git ignores.
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

cp -R "$CRATES"/{Cargo.toml,README.md,vrsolver,vrsolver-sys} "$stage"
mkdir "$stage/vrsolver-sys/core"
cp -R "$ROOT"/{CMakeLists.txt,include,src} "$stage/vrsolver-sys/core"
cp "$ROOT/LICENSE" "$stage/vrsolver"
cp "$ROOT/LICENSE" "$stage/vrsolver-sys"

# tests/parts/rust.sh builds the result, so Cargo need not.
quietly cargo package --manifest-path "$stage/Cargo.toml" --target-dir "$stage/target" \
  --workspace --no-verify --exclude-lockfile
mkdir -p "$BUILD/packages"
rm -f "$BUILD"/packages/vrsolver-*.crate
cp "$stage"/target/package/*.crate "$BUILD/packages"
ls "$BUILD"/packages/vrsolver-*.crate
