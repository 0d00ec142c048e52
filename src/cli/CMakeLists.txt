# Everything but main(), so that other programs can share the arguments, the input and the output.
add_library(vrsolver_cli_parts STATIC
            arguments.cpp decompressor.cpp fit_command.cpp fit_request.cpp fit_results.cpp help.cpp
            input.cpp interrupt.cpp json.cpp number_list.cpp output.cpp predict_command.cpp
            progress.cpp)
target_compile_features(vrsolver_cli_parts PUBLIC cxx_std_17)
target_include_directories(vrsolver_cli_parts PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(vrsolver_cli_parts PUBLIC vrsolver::vrsolver)
vrs_enable_warnings(vrsolver_cli_parts)

find_package(LibArchive)
if(LibArchive_FOUND)
  set_source_files_properties(decompressor.cpp PROPERTIES COMPILE_DEFINITIONS VRS_HAVE_LIBARCHIVE)
  target_include_directories(vrsolver_cli_parts SYSTEM PRIVATE ${LibArchive_INCLUDE_DIRS})
  target_link_libraries(vrsolver_cli_parts PRIVATE ${LibArchive_LIBRARIES})
else()
  message(STATUS "Without libarchive, the vrsolver command will not read compressed files")
endif()

add_executable(vrsolver_cli main.cpp)
target_link_libraries(vrsolver_cli PRIVATE vrsolver_cli_parts)
vrs_enable_warnings(vrsolver_cli)
set_target_properties(vrsolver_cli PROPERTIES OUTPUT_NAME vrsolver
                      RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
if(VRSOLVER_INSTALL)
  install(TARGETS vrsolver_cli RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
endif()
