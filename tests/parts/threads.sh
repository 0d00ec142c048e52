#!/usr/bin/env bash
# Concurrent and threaded fits under ThreadSanitizer.
# shellcheck source=tests/support/toolchains.sh
source "$(dirname "$0")/../support/toolchains.sh"

build_sanitized threads test_concurrency -fsanitize=thread
# The test starts threads in a forked child, which the sanitizer refuses by default.
export TSAN_OPTIONS='halt_on_error=1 die_after_fork=0'
run_tree_tests -R '^test_concurrency$'
