# Each test_NAME.c under tests/c is one cmocka program: the target and the ctest test `test_NAME`.
find_path(CMOCKA_INCLUDE_DIR cmocka.h)
find_library(CMOCKA_LIBRARY cmocka)
if(NOT CMOCKA_INCLUDE_DIR OR NOT CMOCKA_LIBRARY)
  message(FATAL_ERROR "BUILD_TESTING needs cmocka (on Debian: libcmocka-dev)")
endif()

function(vrs_configure_test target)
  vrs_enable_warnings(${target})
  set_target_properties(${target} PROPERTIES C_STANDARD 99 UNITY_BUILD OFF)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/tests/c")
  target_include_directories(${target} SYSTEM PRIVATE "${CMOCKA_INCLUDE_DIR}")
  target_link_libraries(${target} PRIVATE vrsolver::vrsolver "${CMOCKA_LIBRARY}" Threads::Threads m
                                          ${CMAKE_DL_LIBS})
endfunction()

file(GLOB_RECURSE support_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tests/c/support/*.c")
add_library(vrsolver_test_support OBJECT ${support_sources})
vrs_configure_test(vrsolver_test_support)
target_include_directories(vrsolver_test_support PRIVATE "${PROJECT_SOURCE_DIR}/tests/c/support")

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tests/c/test_*.c")
foreach(source IN LISTS test_sources)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}" $<TARGET_OBJECTS:vrsolver_test_support>)
  vrs_configure_test(${name})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
  # Tests open their fixtures by paths relative to tests/c.
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}/tests/c")
endforeach()

# Each tests/unit/test_NAME.cpp tests a part of the library. The library hides its parts, so these
# link its objects.
add_library(vrsolver_parts STATIC ${VRS_OBJECTS})
set_target_properties(vrsolver_parts PROPERTIES LINKER_LANGUAGE CXX)
file(GLOB unit_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tests/unit/test_*.cpp")
foreach(source IN LISTS unit_sources)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  vrs_enable_warnings(${name})
  target_compile_features(${name} PRIVATE cxx_std_17)
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/src")
  target_include_directories(${name} SYSTEM PRIVATE "${CMOCKA_INCLUDE_DIR}")
  target_link_libraries(${name} PRIVATE vrsolver_parts "${CMOCKA_LIBRARY}" Threads::Threads)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
  add_test(NAME ${name} COMMAND ${name})
endforeach()
