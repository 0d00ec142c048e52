#!/usr/bin/env bash
# Makes the sdist and the wheel in build/packages/python.
# shellcheck source=bindings/python/common.sh
source "$(dirname "$0")/common.sh"

# A folder of their own, since the R package's tarball has nearly the sdist's name.
rm -rf "$BUILD/packages/python"
build_packages "$BUILD/packages/python"
ls "$BUILD"/packages/python/*
