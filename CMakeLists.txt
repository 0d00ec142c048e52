cmake_minimum_required(VERSION 3.16)
project(vrsolver VERSION 1.0.0 LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

function(vrs_configure_objects target)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/include"
                                               "${PROJECT_SOURCE_DIR}/src")
  target_compile_features(${target} PRIVATE cxx_std_17)
  target_compile_options(${target} PRIVATE -Wall -Wextra -fno-math-errno)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

include(src/cmake/Kernels.cmake)

set(core_sources "")
foreach(layer base kernels data problem methods fit io api)
  file(GLOB sources CONFIGURE_DEPENDS "src/${layer}/*.cpp")
  list(APPEND core_sources ${sources})
endforeach()
add_library(vrsolver_core OBJECT ${core_sources})
vrs_configure_objects(vrsolver_core)

add_library(vrsolver SHARED $<TARGET_OBJECTS:vrsolver_core> ${VRS_KERNEL_OBJECTS})
target_include_directories(vrsolver PUBLIC include)
target_link_libraries(vrsolver PRIVATE Threads::Threads)
