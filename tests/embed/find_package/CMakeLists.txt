# A host written in C alone, on an installed vrsolver.
cmake_minimum_required(VERSION 3.16)
project(host LANGUAGES C)

find_package(vrsolver 1.0 REQUIRED)

add_executable(with_default ../consumer.c)
target_link_libraries(with_default PRIVATE vrsolver::vrsolver)
add_executable(with_static ../consumer.c)
target_link_libraries(with_static PRIVATE vrsolver::static)
