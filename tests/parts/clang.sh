#!/usr/bin/env bash
# Builds everything with clang, and runs the C tests. Arguments go to ctest.
# shellcheck source=tests/support/toolchains.sh
source "$(dirname "$0")/../support/toolchains.sh"

need_apt clang libcmocka-dev locales
build_tree clang all -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DBUILD_TESTING=ON
run_tree_tests "$@"
