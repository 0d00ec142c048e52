#!/usr/bin/env bash
# Growth with rows, memory, threads, float32, tiny fits, a caller's loss and the reader.
exec bash "$(dirname "$0")/vrsbench/run.sh" scaling "$@"
