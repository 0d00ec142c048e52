#!/usr/bin/env bash
# Builds the source tarball, into build/packages or the folder given. R CMD build follows the links
# in tools/core, so the tarball carries the library's sources.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../../tests/support/common.sh"

need_apt r-base-core
output=${1:-$BUILD/packages}
mkdir -p "$output"
cd "$output"
quietly R CMD build --no-manual "$ROOT/bindings/r"
