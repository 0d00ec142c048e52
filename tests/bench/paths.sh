#!/usr/bin/env bash
# Whole paths and cross-validation against glmnet at its defaults, and peers at equal accuracy.
exec bash "$(dirname "$0")/vrsbench/run.sh" paths "$@"
