# A host written in C alone, which builds vrsolver from the repository REPOSITORY.
cmake_minimum_required(VERSION 3.16)
project(host LANGUAGES C)

include(FetchContent)
FetchContent_Declare(vrsolver GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
FetchContent_MakeAvailable(vrsolver)

add_executable(with_default ../consumer.c)
target_link_libraries(with_default PRIVATE vrsolver::vrsolver)
add_executable(with_static ../consumer.c)
target_link_libraries(with_static PRIVATE vrsolver::static)
