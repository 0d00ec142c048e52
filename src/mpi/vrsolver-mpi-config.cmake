# Read by find_package(vrsolver-mpi). Defines vrsolver::mpi.
include(CMakeFindDependencyMacro)
find_dependency(vrsolver HINTS "${CMAKE_CURRENT_LIST_DIR}/../vrsolver")
find_dependency(MPI COMPONENTS C)
include("${CMAKE_CURRENT_LIST_DIR}/vrsolver-mpi-targets.cmake")
