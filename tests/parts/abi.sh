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
printf '#include "%s"\n' src/api/*.cpp >"$work/api.cpp"
ccache c++ -std=c++17 -g -fPIC -fvisibility=hidden -I. -Iinclude -Isrc -c "$work/api.cpp" -o "$work/api.o"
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
  fail "the ABI differs from its baseline; docs/reference/compatibility.md says which changes may be recorded"
diff "$baseline/constants.txt" "$work/constants.txt" ||
  fail "the constants differ from their baseline; only additions may be recorded"

# The check must be able to fail: move a field of a public struct. Status 4 is a change of ABI.
sed "s/layout-offset-in-bits='96'/layout-offset-in-bits='104'/" "$work/libvrsolver.abi" >"$work/moved.abi"
status=0
abidiff "$baseline/libvrsolver.abi" "$work/moved.abi" >"$work/moved.txt" || status=$?
if ((status != 4)) || ! grep -q "value_type' offset changed" "$work/moved.txt"; then
  fail "abidiff does not notice that a field of vrs_matrix has moved"
fi
echo "ok: the ABI is that of the baseline"
