#!/usr/bin/env bash
# The cost of a snapshot pass and of an inner step.
exec bash "$(dirname "$0")/vrsbench/run.sh" kernels "$@"
