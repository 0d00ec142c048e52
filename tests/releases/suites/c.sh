#!/usr/bin/env bash
# The cmocka programs of tests/c and the examples, built with the release's header and run with the
# present library. They must also compile with the present header.
# shellcheck source=tests/releases/suite.sh
source "$(dirname "$0")/../suite.sh"

need_apt libcmocka-dev locales sqlite3 libsqlite3-dev
libraries=$(pkg-config --variable=libdir vrsolver)
# The sweeps that fail each allocation in turn are too long to repeat whole.
export VRSOLVER_SWEEP_STEP=7

# Early releases keep their tests in one folder, and later ones in subfolders.
shopt -s globstar

# build_and_run SOURCE: from tests/c, where the fixtures are.
build_and_run() {
  cc -std=gnu99 -O0 -I../../include -I. "$1" ./*.o -L"$libraries" -lvrsolver -lcmocka -pthread -lm \
    -ldl -o "${1%.c}" && "./${1%.c}"
}

for version in $(releases_with tests/c); do
  tree=$TREES/$version
  cd "$tree/tests/c"
  check "$version C sources with the present header" cc -std=gnu99 -fsyntax-only -Wall -Werror \
    -I"$ROOT/include" -I. -Isupport ./**/test_*.c support/**/*.c "$tree"/docs/examples/*.c

  cc -std=gnu99 -O1 -I../../include -I. -Isupport -c support/**/*.c
  mapfile -t support < <(find . -name '*.h' -o -path './support/*.c' -o -path './fixtures/*' | sort)
  for source in **/test_*.c; do
    ! is_new "$source" "${support[@]}" || check "$version $source" build_and_run "$source"
  done

  # The examples ask pkg-config for the header.
  mkdir "$tree/pkgconfig"
  sed "s|^Cflags:.*|Cflags: -I$tree/include|; s|^libdir=.*|libdir=$libraries|" \
    "$libraries/pkgconfig/vrsolver.pc" >"$tree/pkgconfig/vrsolver.pc"
  PKG_CONFIG_PATH=$tree/pkgconfig check_part "$version" examples
  check_part "$version" sqlite
done

for version in $(releases_with tests/parts/arrow.sh); do check_part "$version" arrow; done
