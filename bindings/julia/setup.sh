#!/usr/bin/env bash
# Installs Julia unless one is on PATH. Debian 12 packages none, so there it comes from Debian 11,
# through a private source list that leaves the system's apt configuration as it was.
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../../tests/support/common.sh"

apt_get() {
  as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 "$@"
}

install_julia() {
  local mirror release private=$1
  # One unreachable source need not matter; a missing Debian index is caught below.
  apt_get update || true
  # shellcheck disable=SC2016 # $(REPO_URI) is apt's own placeholder.
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  [[ -n $mirror ]] || fail "apt knows no Debian mirror; put Julia 1.5 or later on PATH"

  # With the running release listed too, shared dependencies still come from it.
  release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  printf 'deb %s %s main\n' "$mirror" "$release" "$mirror" bullseye | uniq >"$private/sources.list"
  mkdir -p "$private/lists/partial"
  local sources=(
    -o "Dir::Etc::sourcelist=$private/sources.list"
    -o Dir::Etc::sourceparts=-
    -o "Dir::State::lists=$private/lists"
    -o Dir::Cache::pkgcache=
    -o Dir::Cache::srcpkgcache=
  )
  quietly apt_get "${sources[@]}" update
  quietly apt_get "${sources[@]}" install -y --no-install-recommends --no-remove julia

  # libunwind 1.6 changed a struct that this Julia passes to it, so that any exception can crash.
  # Debian 11's copy goes into Julia's own library folder, where no other program looks.
  (cd "$private" && quietly apt_get "${sources[@]}" download libunwind8/bullseye)
  dpkg-deb --extract "$private"/libunwind8_*.deb "$private/unpacked"
  as_root cp -L "$private"/unpacked/usr/lib/*/libunwind.so.8 "$(julia_library_folder)"
}

julia_library_folder() {
  dirname "$(dpkg-query --listfiles libjulia1 | grep '/julia/sys\.so$')"
}

has_working_julia() {
  command -v julia >/dev/null || return 1
  [[ $(command -v julia) -ef /usr/bin/julia ]] || return 0
  [[ $(dpkg-query -W -f '${Version}' libjulia1 2>/dev/null) != 1.5.* ]] ||
    [[ -f $(julia_library_folder)/libunwind.so.8 ]]
}

if ! has_working_julia; then
  command -v apt-get >/dev/null || fail "there is no apt-get; put Julia 1.5 or later on PATH"
  echo "Installing julia from Debian 11" >&2
  lists=$(mktemp -d)
  trap 'as_root rm -rf "$lists"' EXIT
  chmod 755 "$lists" # apt downloads as an unprivileged user
  locked apt install_julia "$lists"
fi
julia --version
