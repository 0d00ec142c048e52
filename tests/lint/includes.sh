#!/usr/bin/env bash
# Each source must compile alone, as VRSOLVER_UNITY=OFF has it. In a unit, a file can lean unnoticed
# on what an earlier one included. The kernels and src/mpi are always compiled file by file.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_toolchain
work=$(fresh_directory includes)
cd "$ROOT"
compile=(g++ -std=c++17 -Iinclude -Isrc)

# The standard headers are parsed once, since they would take most of the time.
grep -rhE '^#include <[a-z_]+>$' src | sort -u >"$work/standard.hpp"
"${compile[@]}" "$work/standard.hpp"
project_files 'src/*.cpp' ':!src/kernels/isa' ':!src/mpi' |
  xargs -n 10 -P "$JOBS" "${compile[@]}" -include "$work/standard.hpp" -fsyntax-only
