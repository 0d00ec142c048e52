#!/usr/bin/env bash
# L1, paths, multinomial and Poisson against other solvers.
exec bash "$(dirname "$0")/vrsbench/run.sh" models "$@"
