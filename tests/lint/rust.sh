#!/usr/bin/env bash
# rustfmt, clippy and rustdoc. The benchmark's dependencies are heavy, so it runs clippy itself.
# shellcheck source=bindings/rust/common.sh
source "$(dirname "$0")/../../bindings/rust/common.sh"
cd "$CRATES"

# Nothing is linked here, so the build script may skip the library as it does for hosted docs.
export DOCS_RS=1 CARGO_TARGET_DIR=$WORK/lint

project_files 'bindings/rust/*.rs' | (cd "$ROOT" && xargs rustfmt --edition 2021 --check)
for features in "$CONVERSIONS" dlopen dlopen,vendored; do
  cargo clippy --quiet --workspace --all-targets --features "$features" -- -D warnings
done
RUSTDOCFLAGS="-D warnings" cargo doc --quiet --workspace --no-deps --all-features
