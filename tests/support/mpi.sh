# shellcheck shell=bash
# Sourced by the MPI tests and benchmark: builds and installs with MPI, and starts ranks.
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# A tree of its own keeps MPI out of the packages; its objects come from the cache.
install_with_mpi() {
  need_toolchain
  need_apt libopenmpi-dev openmpi-bin jq
  build_library
  configure_tree "$ROOT/build-mpi" -DVRSOLVER_MPI=ON
  quietly cmake --build "$ROOT/build-mpi" --parallel "$JOBS"
  quietly cmake --install "$ROOT/build-mpi" --prefix "$SCRATCH/mpi/prefix"
  use_prefix "$SCRATCH/mpi/prefix"
}

# The ranks stay on this machine: shared memory between them, and loopback to mpirun.
export OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_osc=sm
export OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_odls_base_sigkill_timeout=0

# on_ranks K COMMAND...: the time limit turns a deadlock into a failure.
on_ranks() {
  timeout --kill-after=5 300 mpirun --quiet --oversubscribe --bind-to none -n "$@" </dev/null
}
