#!/usr/bin/env bash
# Writes vrsolver-sys's declarations from include/vrsolver.h, into the folder $1 if one is given.
# shellcheck source=bindings/rust/common.sh
source "$(dirname "$0")/common.sh"
need_apt bindgen clang

out=${1:-$CRATES/vrsolver-sys/src/generated}
mkdir -p "$out"

declarations() {
  echo "// Made by bindgen from vrsolver.h. To update it, run bindings/rust/generate.sh."
  bindgen "$ROOT/include/vrsolver.h" --disable-header-comment --no-doc-comments --no-layout-tests \
    --no-recursive-allowlist --with-derive-default --default-macro-constant-type signed \
    --no-rustfmt-bindings "$@" | rustfmt --edition 2021
}

declarations --generate types,vars --allowlist-type 'vrs_.*|ArrowArrayStream' \
  --allowlist-var 'VRS_.*' >"$out/types.rs"
# The macro turns one list into either linked functions or ones that are looked up at run time.
# bindgen gives each function a block of its own, and the macro takes one block.
{
  echo "functions! {"
  declarations --generate functions --allowlist-function 'vrs_.*' | sed -z 's/}\nextern "C" {\n//g'
  echo "}"
} >"$out/functions.rs"
