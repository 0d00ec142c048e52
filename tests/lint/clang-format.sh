#!/usr/bin/env bash
# The layout of all C and C++, by .clang-format.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_apt clang-format
cd "$ROOT"
project_files "${@:-.}" | grep -E '\.(c|h|cpp|hpp)$' | xargs clang-format --dry-run --Werror
