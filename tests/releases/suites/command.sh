#!/usr/bin/env bash
# The tests of the command, with the README's fit, and the model files that each release saved.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"
# shellcheck source=tests/support/penguins.sh
source "$ROOT/tests/support/penguins.sh"

locked penguins unpack_penguins
for version in $(releases_with tests/cli); do check_part "$version" cli; done
for version in $(saved_as logistic.model); do
  check "$version model files" bash "$RELEASES/saved/models.sh" check "$RELEASES/saved/$version"
done
