#!/usr/bin/env bash
# ruff and mypy on all Python code, or on the files named.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_venv lint-python ruff mypy numpy matplotlib
tools=$SCRATCH/venv/lint-python/bin
config=$ROOT/tests/bench/pyproject.toml

cd "$ROOT" || exit
files=("$@")
((${#files[@]} > 0)) || mapfile -t files < <(project_files '*.py')
"$tools/ruff" check --no-cache --quiet --config "$config" "${files[@]}"
"$tools/ruff" format --no-cache --quiet --diff --config "$config" "${files[@]}"

# pytest's tests have no annotations.
mapfile -t files < <(printf '%s\n' "${files[@]}" | grep -v '^bindings/python/tests/')
((${#files[@]} == 0)) || "$tools/mypy" --cache-dir "$SCRATCH/mypy" --config-file "$config" "${files[@]}"
