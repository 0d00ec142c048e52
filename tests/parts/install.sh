#!/usr/bin/env bash
# Uses the library in each way a host can, from outside the checkout and on a prefix that has moved.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"

need_apt git dpkg-dev file
build_library
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cd "$outside"
cp -r "$ROOT/tests/embed" host
C99=(cc -std=c99 -pedantic -Wall -Wextra -Werror)

# flags_for PREFIX OPTION...: sets `flags` to pkg-config's answer, from that prefix alone.
flags_for() {
  local folder answer
  folder=$(dirname "$(find "$1" -name vrsolver.pc)")
  answer=$(PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$folder pkg-config "${@:2}" vrsolver)
  read -ra flags <<<"$answer"
}

needs_shared_library() {
  [[ $(readelf --dynamic "$1") == *"[libvrsolver.so.1]"* ]]
}

# link_and_run PREFIX
link_and_run() {
  flags_for "$1" --cflags --libs
  "${C99[@]}" host/consumer.c "${flags[@]}" -o consumer
  flags_for "$1" --variable=libdir
  LD_LIBRARY_PATH=${flags[0]} ./consumer
}

# build_cmake_host NAME CMAKE_ARGUMENT...
build_cmake_host() {
  quietly cmake -S "host/$1" -B "$1" -DCMAKE_BUILD_TYPE=Release "${@:2}"
  quietly cmake --build "$1" --parallel "$JOBS"
  "$1/with_default"
  "$1/with_static"
  needs_shared_library "$1/with_default" || fail "vrsolver::vrsolver is not the shared library"
  ! needs_shared_library "$1/with_static" || fail "vrsolver::static is not static"
}

# copy_sources DIRECTORY: only what a vendored copy holds.
copy_sources() {
  mkdir "$1"
  cp -r "$ROOT"/{CMakeLists.txt,vrsolver.pc.in,LICENSE,include,src} "$1"
}

check_moved_prefix() {
  locked build quietly cmake --install "$BUILD" --prefix "$outside/first"
  mv first moved
  # A whole name, since a checkout in /vrsolver is also the start of /vrsolver-targets.cmake.
  ! grep -rIP "(\Q$ROOT\E|\Q$outside/first\E)(?![\w.-])" moved ||
    fail "an installed file holds a fixed path"
  flags_for "$outside/moved" --modversion
  [[ $(env -u LD_LIBRARY_PATH moved/bin/vrsolver --version) == *"${flags[0]}"* ]]
}

check_pkg_config_shared() {
  link_and_run "$outside/moved"
  needs_shared_library consumer
}

check_pkg_config_fully_static() {
  flags_for "$outside/moved" --static --cflags --libs
  "${C99[@]}" -static -Wl,--fatal-warnings host/consumer.c "${flags[@]}" -o consumer
  [[ $(file consumer) == *"statically linked"* ]]
  ./consumer
}

check_dlopen_loop() {
  flags_for "$outside/moved" --cflags
  cc -Wall -Wextra -Werror host/dlopen_loop.c "${flags[@]}" -ldl -o dlopen_loop
  # Without the thread cache, the allocator counts exactly the bytes that are in use.
  GLIBC_TUNABLES=glibc.malloc.tcache_count=0 ./dlopen_loop "$(find "$outside/moved" -name libvrsolver.so.1)"
}

check_host_with_its_own_eigen() {
  local archive eigen common
  archive=$(find moved -name libvrsolver.a)
  read -ra eigen <<<"$(pkg-config --cflags eigen3)"
  c++ -O0 -D_GLIBCXX_DEBUG -DEIGEN_DEFAULT_TO_ROW_MAJOR -DEIGEN_MAX_ALIGN_BYTES=64 \
    -DEIGEN_DEFAULT_DENSE_INDEX_TYPE=int "${eigen[@]}" -Imoved/include -c host/eigen_host.cpp
  common=$(comm -12 <(nm -jg --defined-only eigen_host.o | sort) <(nm -jg --defined-only "$archive" | sort))
  [[ -z $common ]] || fail "the host and the archive both define: $common"
  c++ eigen_host.o "$archive" -pthread -o eigen_host
  ./eigen_host
}

check_find_package() {
  build_cmake_host find_package -DCMAKE_PREFIX_PATH="$outside/moved"
}

check_fetch_content() {
  copy_sources repository
  git -C repository init --quiet --initial-branch=main
  git -C repository add .
  git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet -m Sources
  build_cmake_host fetch_content -DREPOSITORY="file://$outside/repository"
}

check_plain_build_needs_only_eigen() {
  copy_sources plain
  quietly cmake -S plain -B plain/build -DCMAKE_DISABLE_FIND_PACKAGE_{ZLIB,BZip2,LibLZMA,Zstd,PkgConfig,MPI}=ON
  quietly cmake --build plain/build --parallel "$JOBS"
  quietly cmake --install plain/build --prefix "$outside/plain/prefix"
  link_and_run "$outside/plain/prefix"
  plain/prefix/bin/vrsolver --version >/dev/null
}

check_static_only_build() {
  quietly cmake plain/build -DVRSOLVER_SHARED=OFF -DVRSOLVER_CLI=OFF
  quietly cmake --build plain/build --parallel "$JOBS"
  quietly cmake --install plain/build --prefix "$outside/static_only"
  link_and_run "$outside/static_only"
  ! needs_shared_library consumer || fail "VRSOLVER_SHARED=OFF installed a shared library"
}

check_cpack() {
  locked build quietly cpack --config "$BUILD/CPackConfig.cmake" -G 'TGZ;DEB' -B "$outside/packages"
  mkdir from_archive
  tar -xzf packages/vrsolver-*.tar.gz -C from_archive
  link_and_run "$outside/from_archive"
  dpkg-deb --extract packages/vrsolver_*.deb from_deb
  link_and_run "$outside/from_deb"
  [[ $(dpkg-deb --field packages/vrsolver_*.deb Depends) == *libstdc++* ]]
}

for check in moved_prefix pkg_config_shared pkg_config_fully_static dlopen_loop \
  host_with_its_own_eigen find_package fetch_content plain_build_needs_only_eigen \
  static_only_build cpack; do
  echo "checking: $check"
  "check_$check"
  echo "ok: $check"
done
