# A project that uses the installed adapter.
cmake_minimum_required(VERSION 3.16)
project(adapter C)

find_package(vrsolver-mpi 1.0 REQUIRED)
add_executable(adapter adapter.c)
target_link_libraries(adapter PRIVATE vrsolver::mpi m)
