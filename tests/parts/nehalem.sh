#!/usr/bin/env bash
# The C tests on an emulated x86-64 without AVX, where any stray AVX instruction is fatal.
# shellcheck source=tests/support/toolchains.sh
source "$(dirname "$0")/../support/toolchains.sh"

need_apt qemu-user libcmocka-dev locales
build_library_with -DBUILD_TESTING=ON
unset VRSOLVER_DATA_DIR
export VRSOLVER_SWEEP_STEP=7
cd "$ROOT/tests/c"
shopt -s globstar
for source in **/test_*.c; do
  start=$SECONDS name=$(basename "$source" .c)
  quietly qemu-x86_64 -cpu Nehalem "$BUILD/tests/$name"
  echo "ok $((SECONDS - start)) s: $name"
done
