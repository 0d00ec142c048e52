#!/usr/bin/env bash
# Checks that docs/reference/options.md is what the options table gives; --write makes it so.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

install_library
cd "$(fresh_directory options)"
read -ra flags <<<"$(pkg-config --cflags --libs vrsolver)"
cc -std=c99 -pedantic -Wall -Wextra -Werror "$ROOT/tests/docs/options_page.c" "${flags[@]}" -o page
./page >options.md

if [[ ${1:-} == --write ]]; then
  cp options.md "$ROOT/docs/reference/options.md"
fi
diff -u "$ROOT/docs/reference/options.md" options.md ||
  fail "docs/reference/options.md is out of date; run tests/parts/options.sh --write"
echo "ok: docs/reference/options.md matches the table"
