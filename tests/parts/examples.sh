#!/usr/bin/env bash
# Builds each docs/examples/NAME.c through pkg-config, and compares its output with NAME.expected.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

install_library
cd "$(fresh_directory examples)"
read -ra flags <<<"$(pkg-config --cflags --libs vrsolver)"

for source in "$ROOT"/docs/examples/*.c; do
  name=$(basename "$source" .c)
  cc -std=c99 -pedantic -Wall -Wextra -Werror "$source" "${flags[@]}" -lm -o "$name"
  "./$name" >"$name.out"
  diff -u "${source%.c}.expected" "$name.out" || fail "$name printed something else"
  echo "ok: $name"
done
