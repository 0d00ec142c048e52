#!/usr/bin/env bash
# L1, the other losses, limits, groups and Cox against other solvers.
exec bash "$(dirname "$0")/vrsbench/run.sh" models "$@"
