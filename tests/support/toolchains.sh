# shellcheck shell=bash
# For the parts that build the library again with another compiler or other flags.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# build_tree NAME "TARGET..." [CMAKE_ARGUMENT]...: builds in $ROOT/build-NAME, and sets TREE to it.
build_tree() {
  local targets
  read -ra targets <<<"$2"
  TREE=$ROOT/build-$1
  need_toolchain
  configure_tree "$TREE" -DVRSOLVER_WERROR=ON -DVRSOLVER_CLI=OFF "${@:3}"
  quietly cmake --build "$TREE" --parallel "$JOBS" --target "${targets[@]}"
}

# build_sanitized NAME "TARGET..." FLAGS
build_sanitized() {
  local flags="-O1 -g1 -fno-omit-frame-pointer $3"
  need_apt libcmocka-dev locales xz-utils
  build_tree "$1" "$2" -DBUILD_TESTING=ON -DCMAKE_BUILD_TYPE=Sanitize \
    -DCMAKE_C_FLAGS="$flags" -DCMAKE_CXX_FLAGS="$flags"
}

# run_tree_tests [CTEST_ARGUMENT]...: the C tests of $TREE. The real data sets are left to the `c`
# part, and so are the few tests that cannot run under a sanitizer or an emulator.
run_tree_tests() {
  unset VRSOLVER_DATA_DIR
  run_c_tests "$TREE" "$@" | grep -v '^skipped: '
}
