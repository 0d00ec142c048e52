#!/usr/bin/env bash
# The C tests, cross-compiled for aarch64 with NEON and run under qemu-user. Arguments go to ctest.
# shellcheck source=tests/support/toolchains.sh
source "$(dirname "$0")/../support/toolchains.sh"

# Through package lists of our own, which spares the machine a second dpkg architecture.
fetch_cmocka() {
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64
    -o Dir::State::Lists="$PWD/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$PWD/cache"
    -o APT::Sandbox::User="$(id -un)")
  mkdir -p lists/partial cache
  "${apt[@]}" update || true
  "${apt[@]}" download libcmocka0:arm64 libcmocka-dev:arm64
  for package in *.deb; do dpkg-deb --extract "$package" .; done
  rm -r lists cache
}

need_apt g++-aarch64-linux-gnu qemu-user locales
cmocka=$SCRATCH/cmocka-arm64/usr
if [[ ! -e $cmocka/lib/aarch64-linux-gnu/libcmocka.so ]]; then
  cd "$(fresh_directory cmocka-arm64)"
  fetch_cmocka
fi

build_tree aarch64 all --toolchain "$ROOT/src/cmake/toolchain-aarch64.cmake" -DBUILD_TESTING=ON \
  -DVRSOLVER_CLI=OFF -DCMOCKA_INCLUDE_DIR="$cmocka/include" \
  -DCMOCKA_LIBRARY="$cmocka/lib/aarch64-linux-gnu/libcmocka.so"
aarch64-linux-gnu-objdump --disassemble "$TREE/libvrsolver.so" | grep -cE 'fmla\s+v[0-9]+\.2d' >/dev/null ||
  fail "the kernels hold no NEON arithmetic"
export VRSOLVER_SWEEP_STEP=7
run_tree_tests "$@"
