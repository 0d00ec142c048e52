#!/usr/bin/env bash
# Compares the ABI with the baseline in tests/embed/abi. `./dev test abi --update` records additions.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_apt abigail-tools
build_library
baseline=$ROOT/tests/embed/abi
work=$(fresh_directory abi)
cd "$ROOT"

# abidiff reads types from debug information, which only the boundary needs to carry.
for source in src/api/*.cpp; do
  ccache c++ -std=c++17 -g -fPIC -fvisibility=hidden -Iinclude -Isrc -c "$source" \
    -o "$work/$(basename "$source").o"
done
soname=$(objdump -p "$BUILD/libvrsolver.so" | awk '$1 == "SONAME" { print $2 }')
c++ -shared "$work"/*.o -Wl,-soname,"$soname",--version-script=src/cmake/vrsolver.map \
  -o "$work/libvrsolver.so"
abidw --header-file include/vrsolver.h --drop-private-types --exported-interfaces-only \
  --drop-undefined-syms --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed \
  --no-architecture --type-id-style hash "$work/libvrsolver.so" >"$work/libvrsolver.abi"

# Macros leave no trace in a binary.
cc -dM -E include/vrsolver.h | grep '^#define VRS_' | grep -vE 'VRS_(API|VERSION_(MINOR|PATCH))' |
  LC_ALL=C sort >"$work/constants.txt"

if [[ ${1:-} == --update ]]; then
  cp "$work"/{libvrsolver.abi,constants.txt} "$baseline"
fi

abidiff "$baseline/libvrsolver.abi" "$work/libvrsolver.abi" ||
  fail "the ABI differs from its baseline; docs/compatibility.md says which changes may be recorded"
diff "$baseline/constants.txt" "$work/constants.txt" ||
  fail "the constants differ from their baseline; only additions may be recorded"

# The check must be able to fail: narrow one field of a public struct.
sed "s/size-in-bits='4096'/size-in-bits='2048'/" "$work/libvrsolver.abi" >"$work/broken.abi"
if abidiff "$baseline/libvrsolver.abi" "$work/broken.abi" >/dev/null; then
  fail "abidiff does not notice a smaller vrs_error"
fi
echo "ok: the ABI is that of the baseline"
