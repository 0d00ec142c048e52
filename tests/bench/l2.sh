#!/usr/bin/env bash
# L2-regularised logistic regression against other solvers, on one and two threads.
exec bash "$(dirname "$0")/vrsbench/run.sh" l2 "$@"
