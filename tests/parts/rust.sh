#!/usr/bin/env bash
# The Rust crates: their tests, the manual's examples, and new projects that get the library in
# each possible way.
# shellcheck source=bindings/rust/common.sh
source "$(dirname "$0")/../../bindings/rust/common.sh"
need_apt git binutils xz-utils
install_library
unpack_data a9a news20_tfidf heart_scale
build_reference

outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT

echo "The declarations match the header"
bash "$CRATES/generate.sh" "$outside/generated"
diff -ru "$CRATES/vrsolver-sys/src/generated" "$outside/generated" ||
  fail "vrsolver.h has changed: run bindings/rust/generate.sh"

real_tables=(--include-ignored)
for name in bemtpl97 nafld1; do
  archive=${VRSOLVER_DATA_DIR:-}/../tables/$name.csv.xz
  if [[ -n ${VRSOLVER_DATA_DIR:-} && -f $archive ]]; then
    xz --decompress --stdout "$archive" >"$outside/$name.csv"
  else
    report_skip "VRSOLVER_DATA_DIR has no ../tables/$name.csv.xz beside it"
    real_tables=()
  fi
done

cd "$CRATES"
VRSOLVER_TABLES=$outside cargo test --quiet --workspace --features "$CONVERSIONS" \
  -- "${real_tables[@]}"
cargo test --quiet --workspace --features dlopen --tests

# new_project NAME MANIFEST: makes $outside/NAME, with no lock file, from the end of a manifest.
new_project() {
  quietly cargo new --vcs none "$outside/$1"
  echo "$2" >>"$outside/$1/Cargo.toml"
}

# manual NAME NDARRAY FEATURE: builds each Rust block of docs/guides/rust.md that has a text block after
# it, beside that version of ndarray. It must print that text.
manual() {
  local project=$outside/$1 expected example
  echo "The manual's examples, with ndarray $2 and the feature $3"
  new_project "$1" "ndarray = '$2'
vrsolver = { path = '$CRATES/vrsolver', features = ['$3'] }"
  rm "$project/src/main.rs"
  mkdir "$project/src/bin"
  awk -v stem="$project/src/bin/$1" '
    /^```rust$/ { code = ""; block = "rust"; next }
    /^```text$/ { printf "%s", code >(stem "_" ++n ".rs"); block = "text"; next }
    /^```/ { block = "" }
    block == "rust" { code = code $0 "\n" }
    block == "text" { print >(stem "_" n ".txt") }' "$ROOT/docs/guides/rust.md"
  (cd "$project" && quietly cargo build)

  for expected in "$project"/src/bin/*.txt; do
    example=$(basename "$expected" .txt)
    if [[ -z $DATA ]] && grep -q '\.svm"' "${expected%.txt}.rs"; then continue; fi
    (cd "${DATA:-.}" && "$CARGO_TARGET_DIR/debug/$example") | diff -u "$expected" - ||
      fail "$example does not print what docs/guides/rust.md shows"
  done
}

manual any_ndarray 0.16 ndarray
for minor in 15 16 17; do manual "only_$minor" "0.$minor" "ndarray_0_$minor"; done

awk 'BEGIN {
  for (i = 1; i <= 300; ++i) {
    row = i % 3
    for (j = 1; j <= 12; ++j) if ((i * j) % 5) row = row " " j ":" sin(i * j) + (j % 3 == i % 3) / 4
    print row
  }
}' >"$outside/waves.svm"
problems=("$outside/waves.svm:multinomial" "$outside/waves.svm:poisson")
if [[ -n $DATA ]]; then problems+=("$DATA/a9a.svm:logistic" "$DATA/news20_tfidf.svm:logistic"); fi

# consumer NAME LINKAGE MANIFEST: builds a new project, which must give the same bits as C. Its
# LINKAGE is "shared", "loaded" or "static", and a static one runs with no library to find.
consumer() {
  local project=$outside/$1 program=$CARGO_TARGET_DIR/debug/$1 problem linkage=loaded
  local search_path=$LD_LIBRARY_PATH
  echo "A new project: $1"
  new_project "$1" "$3"
  cp "$CRATES/tests/consumer.rs" "$project/src/main.rs"
  (cd "$project" && quietly cargo build)

  if [[ $(readelf --dynamic "$program") == *libvrsolver* ]]; then linkage=shared; fi
  if nm -j --defined-only "$program" | grep -x vrs_fit >/dev/null; then
    linkage=static search_path=''
  fi
  [[ $linkage == "$2" ]] || fail "$1 has $linkage linkage, not $2"
  for problem in "${problems[@]}"; do
    "$WORK/reference" "${problem%:*}" "${problem##*:}" >"$project/c.bits"
    LD_LIBRARY_PATH=$search_path "$program" "${problem%:*}" "${problem##*:}" |
      cmp - "$project/c.bits" || fail "$1 and C disagree on $problem"
  done
}

consumer installed shared "vrsolver = { path = '$CRATES/vrsolver' }"
consumer loaded loaded "vrsolver = { path = '$CRATES/vrsolver', features = ['dlopen'] }"
if ! ldconfig -p | grep libvrsolver >/dev/null; then
  message=$(env -u LD_LIBRARY_PATH "$CARGO_TARGET_DIR/debug/loaded" x logistic 2>&1) &&
    fail "dlopen succeeded with no library to load"
  [[ $message == Error*"cannot load libvrsolver"* ]] || fail "dlopen failed badly: $message"
fi

# A dependency that asks for dlopen gets it, and the application still has the library linked in.
# This build of the library, like the two below, comes from the cache.
new_project plugin "vrsolver = { path = '$CRATES/vrsolver', features = ['dlopen'] }"
echo 'pub use vrsolver::sys::load;' >"$outside/plugin/src/lib.rs"
consumer vendored static "vrsolver = { path = '$CRATES/vrsolver', features = ['vendored'] }
plugin = { path = '../plugin' }"

# From here on, pkg-config finds nothing.
export PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$outside

quietly bash "$CRATES/package.sh"
for crate in "$BUILD"/packages/vrsolver-*.crate; do tar -xzf "$crate" -C "$outside"; done
version=$(cargo pkgid vrsolver | sed 's/.*[#@]//')
consumer packaged static "vrsolver = '$version'
[patch.crates-io]
vrsolver = { path = '../vrsolver-$version' }
vrsolver-sys = { path = '../vrsolver-sys-$version' }"

repository=$outside/repository
commit_working_tree "$repository"

# Debian 12's Cargo is linked to a libgit2 so old that it can fetch no repository at all.
from_git="vrsolver = { git = 'file://$repository' }"
new_project probe "$from_git"
if [[ $(cd "$outside/probe" && cargo fetch 2>&1) == *"on git_proxy_options"* ]]; then
  report_skip "this system's Cargo cannot fetch a git dependency"
else
  consumer from_git static "$from_git"
fi
