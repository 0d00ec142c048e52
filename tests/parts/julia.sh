#!/usr/bin/env bash
# The Julia package against the installed library, the examples of docs/guides/julia.md, and installs by
# Pkg. Arguments choose files of bindings/julia/test, or the installs: ./dev test julia install
# shellcheck source=tests/support/common.sh
source "$(dirname "$0")/../support/common.sh"
# shellcheck source=bindings/julia/environment.sh
source "$ROOT/bindings/julia/environment.sh"

need_apt procps git xz-utils # the test of Ctrl-C runs kill
table=${VRSOLVER_DATA_DIR:-}/../tables/nafld1.csv.xz
prepare_julia a9a
julia=(julia --startup-file=no --depwarn=error --optimize=1)

run_tests() {
  cmp "$ROOT/LICENSE" "$PACKAGE/LICENSE"
  "${julia[@]}" "$ROOT/bindings/julia/gen/generate.jl" --check
  [[ ! -f $table ]] || xz --decompress --stdout "$table" >nafld1.csv
  # Pkg.test() would need a registry.
  VRSOLVER_JULIA_DOCS=$ROOT/docs/guides/julia.md VRSOLVER_TABLE_DIR=$WORK JULIA_NUM_THREADS=2 \
    "${julia[@]}" "$PACKAGE/test/runtests.jl" "$@"
}

commit_folder() {
  git init --quiet "$1"
  git -C "$1" add .
  git -C "$1" -c user.name=test -c user.email=test@vrsolver.invalid commit --quiet -m Snapshot
}

# register_stand_ins FOLDER: a registry of the stand-ins, so that Pkg resolves and stays offline.
register_stand_ins() {
  local name uuid version
  mkdir -p "$1"
  printf 'name = "StandIns"\nuuid = "%s"\nrepo = ""\n[packages]\n' \
    5d0c3c1e-7a54-4f0b-9f43-6b1f0f6e2a11 >"$1/Registry.toml"
  for name in StatsAPI Tables; do
    uuid=$(sed -n 's/^uuid = //p' "packages/$name/Project.toml")
    version=$(sed -n 's/^version = //p' "packages/$name/Project.toml")
    commit_folder "packages/$name"
    mkdir "$1/$name"
    echo "$uuid = { name = \"$name\", path = \"$name\" }" >>"$1/Registry.toml"
    printf 'name = "%s"\nuuid = %s\nrepo = "%s"\n' "$name" "$uuid" "file://$WORK/packages/$name" \
      >"$1/$name/Package.toml"
    printf '[%s]\ngit-tree-sha1 = "%s"\n' "$version" \
      "$(git -C "packages/$name" rev-parse 'HEAD^{tree}')" >"$1/$name/Versions.toml"
  done
}

# installs_and_fits NAME COMMAND LIBRARY: Pkg's COMMAND in a new project, which must then load a
# library whose path holds LIBRARY.
installs_and_fits() {
  JULIA_LOAD_PATH=$WORK/$1:@stdlib quietly "${julia[@]}" --compile=min -e "using Pkg; $2"'
    rm("origin"; recursive = true, force = true)
    using VRSolver
    @assert occursin(ARGS[1], VRSolver.library_path()) VRSolver.library_path()
    model = VRSolver.fit(VRSolver.Model, (x = 1:4, y = 2:2:8), :y; loss = :squared, l2 = 0)
    @assert isapprox(VRSolver.coef(model), [2])' "$3"
  echo "$1 installs and fits"
}

check_installs() {
  if ! has_julia_registry; then
    export JULIA_DEPOT_PATH=$WORK/depot JULIA_PKG_SERVER=''
    register_stand_ins depot/registries/StandIns
  fi
  # A repository of the working tree, so that changes not yet committed are tested too.
  mkdir origin unpacked nothing from-git from-archive
  touch {from-git,from-archive}/Project.toml
  project_files . | tar -C "$ROOT" -cf - -T - | tar -C origin -xf -
  commit_folder origin
  git -C origin archive HEAD:bindings/julia | tar -C unpacked -xf -

  PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$WORK/nothing LD_LIBRARY_PATH='' \
    CMAKE_BUILD_PARALLEL_LEVEL=$JOBS installs_and_fits from-git \
    "Pkg.add(url = \"file://$WORK/origin\", subdir = \"bindings/julia\")" deps/usr
  installs_and_fits from-archive 'Pkg.develop(path = "unpacked"); Pkg.build("VRSolver")' "$PREFIX"
}

[[ $* == install ]] || run_tests "$@"
[[ $# -gt 0 && $* != install ]] || check_installs
