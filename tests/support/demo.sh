#!/usr/bin/env bash
# Fits a model to the heart_scale data that Debian ships with LIBLINEAR, and predicts new rows.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

# Container images often leave out /usr/share/doc, so the file comes from the package itself.
fetch_heart_scale() {
  local example=usr/share/doc/liblinear-tools/examples/heart_scale
  if ! compgen -G "/$example*" >/dev/null; then
    apt-get download -qq liblinear-tools 2>/dev/null ||
      { as_root apt-get -qq update && apt-get download -qq liblinear-tools; }
    dpkg-deb --extract liblinear-tools_*.deb package
    example=${PWD#/}/package/$example
  fi
  zcat -f "/$example"* >heart_scale
}

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

echo "Building vrsolver (a few minutes the first time)"
install_library
cd "$(fresh_directory demo)"
fetch_heart_scale
head -n 200 heart_scale >train.svm
tail -n +201 heart_scale >test.svm

show vrsolver fit train.svm -o heart.model
show vrsolver predict heart.model test.svm -o predictions.txt
echo
echo "The command is $PREFIX/bin/vrsolver; the files are in $PWD"
