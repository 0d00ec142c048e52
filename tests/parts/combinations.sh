#!/usr/bin/env bash
# A short, seeded run of `./dev bench combinations`, which still covers every triple.
exec bash "$(dirname "$0")/../bench/combinations.sh" --count 500 --tables 60 "$@"
