#!/usr/bin/env bash
# The cmocka tests of tests/c. Arguments go to ctest: ./dev test c -R options
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_apt libcmocka-dev locales xz-utils
build_library_with -DBUILD_TESTING=ON
unpack_data
ctest --test-dir "$BUILD" --output-on-failure --no-tests=error --parallel "$JOBS" "$@"
