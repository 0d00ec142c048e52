cmake_minimum_required(VERSION 3.16...3.25)

include(src/cmake/Version.cmake)
project(vrsolver VERSION ${VRS_VERSION} LANGUAGES C CXX
        DESCRIPTION "Regularised linear models and convex finite sums, with nothing to tune")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" VRS_TOP_LEVEL)
option(VRSOLVER_SHARED "Build the shared library beside the static one" ON)
option(VRSOLVER_CLI "Build the vrsolver command" ${VRS_TOP_LEVEL})
option(VRSOLVER_MPI "Build the MPI adapter" OFF)
option(VRSOLVER_INSTALL "Add the install rules" ON)
option(VRSOLVER_WERROR "Treat compiler warnings as errors" OFF)
option(VRSOLVER_UNITY "Compile each folder as one file, which halves a first build" ON)
set(VRSOLVER_WIDEST_KERNELS avx512 CACHE STRING
    "On x86-64, the widest instruction set to build the kernels for: baseline, avx2 or avx512")

if(VRS_TOP_LEVEL)
  option(BUILD_TESTING "Build the C tests, which need cmocka" OFF)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
set(THREADS_PREFER_PTHREAD_FLAG ON)
find_package(Threads REQUIRED)

include(GNUInstallDirs)
include(src/cmake/CompileOptions.cmake)
include(src/cmake/Units.cmake)
include(src/cmake/Kernels.cmake)

vrs_layer_units(core_units)
add_library(vrsolver_core OBJECT ${core_units})
vrs_configure_objects(vrsolver_core)
target_compile_definitions(vrsolver_core PRIVATE ${VRS_DISPATCH_DEFINITIONS})

# Both libraries are made of the same objects.
set(VRS_OBJECT_TARGETS vrsolver_core ${VRS_KERNEL_TARGETS})
include(src/cmake/Libraries.cmake)

if(VRSOLVER_INSTALL)
  include(src/cmake/Install.cmake)
endif()
if(VRSOLVER_CLI)
  add_subdirectory(src/cli)
endif()
if(VRSOLVER_MPI)
  add_subdirectory(src/mpi)
endif()
if(VRS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  include(src/cmake/Tests.cmake)
endif()
if(VRS_TOP_LEVEL AND VRSOLVER_INSTALL)
  include(src/cmake/Package.cmake)
endif()
