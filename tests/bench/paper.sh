#!/usr/bin/env bash
# The paper's figures, and passes to the optimum.
exec bash "$(dirname "$0")/vrsbench/run.sh" paper "$@"
