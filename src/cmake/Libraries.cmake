# Defines vrsolver::static, and vrsolver::vrsolver: the shared library if built, else the static.
include("${CMAKE_CURRENT_LIST_DIR}/SealObjects.cmake")

set(VRS_OBJECTS "")
foreach(target IN LISTS VRS_OBJECT_TARGETS)
  list(APPEND VRS_OBJECTS "$<TARGET_OBJECTS:${target}>")
endforeach()

# What a C compiler must be told to link: the libraries that only the C++ driver adds by itself.
set(VRS_RUNTIME_LIBRARIES ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM VRS_RUNTIME_LIBRARIES ${CMAKE_C_IMPLICIT_LINK_LIBRARIES} gcc_s gcc_eh)
list(REMOVE_DUPLICATES VRS_RUNTIME_LIBRARIES)

vrs_can_seal(can_seal)
if(can_seal)
  set(sealed "${PROJECT_BINARY_DIR}/vrsolver${CMAKE_CXX_OUTPUT_EXTENSION}")
  vrs_seal_objects("${sealed}")
  add_library(vrsolver_static STATIC "${sealed}")
else()
  message(STATUS "vrsolver: this toolchain cannot make the static library's C++ symbols local")
  add_library(vrsolver_static STATIC ${VRS_OBJECTS})
endif()
set_target_properties(vrsolver_static PROPERTIES
  OUTPUT_NAME vrsolver EXPORT_NAME static LINKER_LANGUAGE C)
target_link_libraries(vrsolver_static PRIVATE ${VRS_RUNTIME_LIBRARIES} Threads::Threads)

if(VRSOLVER_SHARED)
  add_library(vrsolver SHARED ${VRS_OBJECTS})
  set_target_properties(vrsolver PROPERTIES
    VERSION ${VRS_ABI_VERSION}.${VRS_VERSION_MINOR}.${VRS_VERSION_PATCH}
    SOVERSION ${VRS_ABI_VERSION}
    LINKER_LANGUAGE CXX)
  target_link_libraries(vrsolver PRIVATE Threads::Threads)
  if(WIN32)
    # A list, since dllexport in the shared objects would leak out of the static library too.
    string(REGEX MATCHALL "\nVRS_API [^(]+" exports "${VRS_HEADER_TEXT}")
    list(TRANSFORM exports REPLACE ".*[ *\n](vrs_[a-z0-9_]+)$" "\\1")
    list(JOIN exports "\n" exports)
    file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/vrsolver.def" CONTENT "EXPORTS\n${exports}\n")
    target_sources(vrsolver PRIVATE "${PROJECT_BINARY_DIR}/vrsolver.def")
  elseif(APPLE)
    target_link_options(vrsolver PRIVATE "LINKER:-exported_symbol,_vrs_*")
  else()
    set(version_script "${CMAKE_CURRENT_LIST_DIR}/vrsolver.map")
    target_link_options(vrsolver PRIVATE "LINKER:--version-script=${version_script}")
    set_target_properties(vrsolver PROPERTIES LINK_DEPENDS "${version_script}")
  endif()
else()
  add_library(vrsolver INTERFACE)
  target_link_libraries(vrsolver INTERFACE vrsolver_static)
endif()

foreach(target vrsolver vrsolver_static)
  target_include_directories(${target} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()
add_library(vrsolver::vrsolver ALIAS vrsolver)
add_library(vrsolver::static ALIAS vrsolver_static)
