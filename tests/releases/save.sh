#!/usr/bin/env bash
# save.sh VERSION: builds that release, which then fits and saves the objects in saved/VERSION.
# shellcheck source=tests/releases/common.sh
source "$(dirname "$0")/common.sh"

version=${1:-}
in_history "$version" || fail "give a version whose commit is here, of: $(versions | xargs)"
tree=$SCRATCH/released/$version
saved=$RELEASES/saved/$version
unpack_release "$version" "$tree"
rm -rf "$saved" "$tree/.scratch/r"
mkdir "$saved"
unset VRSOLVER_DATA_DIR

# with_release SCRIPT COMMANDS: in a shell that has sourced that one of the release's own scripts.
with_release() {
  saved=$saved savers=$RELEASES/saved version=$version \
    bash -c "source '$tree/tests/support/common.sh'; source '$tree/$1'; $2"
}

# shellcheck disable=SC2016 # The inner shell expands them.
{
  with_release tests/support/common.sh 'install_library
    bash "$savers/models.sh" save "$saved"'
  with_release tests/support/r.sh 'need_r r-cran-survival; install_linked "$SCRATCH/r/library"
    R_LIBS=$SCRATCH/r/library Rscript "$savers/objects.R" save "$saved"'
  CI=true with_release bindings/julia/environment.sh 'prepare_julia
    julia --startup-file=no --compile=min "$savers/objects.jl" save "$saved"'
  if [[ -d $tree/bindings/python ]]; then
    need_venv python scikit-learn pandas
    VRSOLVER_LIBRARY=$tree/build/libvrsolver.so PYTHONPATH=$tree/bindings/python/src \
      "$SCRATCH/venv/python/bin/python" -B "$RELEASES/saved/objects.py" save "$saved"
  fi
}
du -h "$saved"/*
