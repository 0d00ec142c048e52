#!/usr/bin/env bash
# The Python package beside the bare C calls, and beside scikit-learn on a small fit.
exec bash "$(dirname "$0")/vrsbench/run.sh" python "$@"
