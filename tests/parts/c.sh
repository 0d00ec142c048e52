#!/usr/bin/env bash
# The cmocka tests of tests/c and tests/unit. Arguments go to ctest: ./dev test c -R options
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_apt libcmocka-dev locales xz-utils
build_library_with -DBUILD_TESTING=ON
check_data_folder
run_c_tests "$BUILD" "$@"
