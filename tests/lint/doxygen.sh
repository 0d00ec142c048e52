#!/usr/bin/env bash
# Builds the C reference into build/reference; an undocumented declaration is an error.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_apt doxygen
cd "$ROOT"
mkdir -p "$BUILD"
doxygen docs/Doxyfile
echo "The reference is $BUILD/reference/index.html"
