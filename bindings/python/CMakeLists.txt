# Builds the shared library into the Python package. core/ links to the library's sources, and an
# sdist holds copies of them.
cmake_minimum_required(VERSION 3.16...3.25)
project(vrsolver_python LANGUAGES C CXX)

set(VRSOLVER_INSTALL OFF)
add_subdirectory(core EXCLUDE_FROM_ALL)
add_custom_target(library ALL)
add_dependencies(library vrsolver)

# One name on every platform, since ctypes opens it by its path.
install(PROGRAMS "$<TARGET_FILE:vrsolver>" DESTINATION vrsolver RENAME libvrsolver.so)
