#!/usr/bin/env bash
# The C tests under AddressSanitizer and UndefinedBehaviorSanitizer. Arguments go to ctest.
# shellcheck source=tests/support/toolchains.sh
source "$(dirname "$0")/../support/toolchains.sh"

build_sanitized sanitize all '-fsanitize=address,undefined -fno-sanitize-recover=all'
export UBSAN_OPTIONS=print_stacktrace=1
run_tree_tests "$@"
