#!/usr/bin/env bash
# Builds the Windows DLL with MinGW and links hosts to it. With --run, they also run under Wine.
# shellcheck source=tests/support/toolchains.sh
source "$(dirname "$0")/../support/toolchains.sh"

need_apt g++-mingw-w64-x86-64-posix
build_tree windows all --toolchain "$ROOT/src/cmake/toolchain-mingw.cmake" -DVRSOLVER_CLI=OFF
cd "$(fresh_directory windows)"
cp "$TREE/libvrsolver.dll" .
mingw=x86_64-w64-mingw32

$mingw-objdump -p libvrsolver.dll | sed -n '/Ordinal\/Name Pointer/,/^$/s/.*[0-9]\] //p' | sort |
  diff <(declared_functions) - || fail "the DLL does not export exactly the header's functions"
if $mingw-objdump --disassemble libvrsolver.dll | grep -E 'vmov(ap[sd]|dqa).*%[yz]mm.*' |
  grep -E '\(%r[sb]p'; then
  fail "these moves need more alignment than the Windows stack has"
fi

compile=("$mingw-gcc-posix" -std=c99 -Wall -Wextra -Werror -I"$ROOT/include")
"${compile[@]}" "$ROOT/tests/embed/consumer.c" -L"$TREE" -lvrsolver -o with_dll.exe
"${compile[@]}" "$ROOT/tests/embed/consumer.c" -static -L"$TREE" -lvrsolver -lstdc++ -pthread \
  -o with_static.exe
echo "ok: built the DLL and two hosts"
[[ ${1:-} == --run ]] || exit 0

need_apt wine wine64
export WINEPREFIX=$SCRATCH/wine WINEDEBUG=-all
for runtime in libstdc++-6 libgcc_s_seh-1 libwinpthread-1; do
  cp "$($mingw-g++-posix -print-file-name=$runtime.dll)" .
done
wine with_dll.exe
wine with_static.exe
for source in "$ROOT"/docs/examples/*.c; do
  "${compile[@]}" "$source" -L"$TREE" -lvrsolver -o example.exe
  wine example.exe | diff --strip-trailing-cr "${source%.c}.expected" -
done
echo "ok: ran the hosts and the examples under Wine"
