# Every installed file finds the others by a relative path, so the prefix can be moved.
include(CMakePackageConfigHelpers)

install(TARGETS vrsolver vrsolver_static EXPORT vrsolver-targets)
install(FILES "${VRS_HEADER}" TYPE INCLUDE)
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/vrsolver")

# Inherited by the programs in the subdirectories.
if(NOT DEFINED CMAKE_INSTALL_RPATH)
  file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  if(APPLE)
    set(CMAKE_INSTALL_RPATH "@loader_path/${bin_to_lib}")
  else()
    set(CMAKE_INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  endif()
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/vrsolver")
write_basic_package_version_file("${PROJECT_BINARY_DIR}/vrsolver-config-version.cmake"
                                 COMPATIBILITY SameMajorVersion)
install(EXPORT vrsolver-targets NAMESPACE vrsolver:: DESTINATION "${package_dir}")
install(FILES "${CMAKE_CURRENT_LIST_DIR}/vrsolver-config.cmake"
              "${PROJECT_BINARY_DIR}/vrsolver-config-version.cmake" DESTINATION "${package_dir}")

file(RELATIVE_PATH VRS_PC_PREFIX "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" VRS_PC_PREFIX "${VRS_PC_PREFIX}")
file(RELATIVE_PATH VRS_PC_LIBDIR "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH VRS_PC_INCLUDEDIR "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
set(runtime_flags ${VRS_RUNTIME_LIBRARIES})
list(TRANSFORM runtime_flags PREPEND "-l" REGEX "^[^-/]")
list(JOIN runtime_flags " " runtime_flags)
set(VRS_PC_LIBS "-lvrsolver")
set(VRS_PC_LIBS_PRIVATE "${runtime_flags} -pthread")
if(NOT VRSOLVER_SHARED)
  # With the archive alone, every link needs the runtime.
  string(APPEND VRS_PC_LIBS " ${VRS_PC_LIBS_PRIVATE}")
  set(VRS_PC_LIBS_PRIVATE "")
endif()
configure_file(vrsolver.pc.in vrsolver.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/vrsolver.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
