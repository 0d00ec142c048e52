# Read by find_package(vrsolver). Defines vrsolver::vrsolver and vrsolver::static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/vrsolver-targets.cmake")
