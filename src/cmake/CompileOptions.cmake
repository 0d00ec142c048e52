# Turns on the project's warnings for any target.
function(vrs_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra)
  if(VRSOLVER_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# Sets up an object library that goes into libvrsolver.
function(vrs_configure_objects target)
  vrs_enable_warnings(${target})
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/include"
                                               "${PROJECT_SOURCE_DIR}/src")
  # A host's own flags must not reach this far: fast math would remove the checks for NaN, and
  # link-time optimisation would merge the instruction sets and defeat SealObjects.cmake.
  target_compile_options(${target} PRIVATE -fno-fast-math -fno-math-errno -fno-lto)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    # A "unique" symbol cannot be made local, and stops dlclose from unloading its library.
    target_compile_options(${target} PRIVATE -fno-gnu-unique)
  endif()
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    # A parent project that names no build type still wants a fast solver.
    target_compile_options(${target} PRIVATE -O2)
  endif()
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 17
    CXX_STANDARD_REQUIRED ON
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON
    POSITION_INDEPENDENT_CODE ON
    INTERPROCEDURAL_OPTIMIZATION OFF
    UNITY_BUILD OFF)
endfunction()
