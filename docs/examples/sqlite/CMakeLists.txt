cmake_minimum_required(VERSION 3.16)
project(vrsolver_sqlite LANGUAGES C)

find_package(SQLite3 REQUIRED)
find_package(vrsolver 1.0 REQUIRED)

add_library(vrsolver_sqlite MODULE vrsolver_sqlite.c)
set_target_properties(vrsolver_sqlite PROPERTIES PREFIX "" C_STANDARD 99)
target_include_directories(vrsolver_sqlite PRIVATE ${SQLite3_INCLUDE_DIRS})
target_link_libraries(vrsolver_sqlite PRIVATE vrsolver::static)
# Keeps this copy of vrsolver apart from any other in the same process.
target_link_options(vrsolver_sqlite PRIVATE "LINKER:--exclude-libs,libvrsolver.a")
