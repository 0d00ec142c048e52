# Hidden visibility does nothing for an archive: the host's linker would still merge our copies of
# standard templates with its own, which may be built for another processor or with other flags.
# So the objects are linked into one, in which every symbol but the C interface is local.

# Flags that choose the target machine, which the partial link must see too.
separate_arguments(VRS_MACHINE_FLAGS NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}")
list(FILTER VRS_MACHINE_FLAGS INCLUDE REGEX "^(-m(32|x32|64|abi=.*)|--target=.*)$")
if(CMAKE_CXX_COMPILER_TARGET AND CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  list(APPEND VRS_MACHINE_FLAGS "--target=${CMAKE_CXX_COMPILER_TARGET}")
endif()
separate_arguments(VRS_COMPILER_WORDS NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1}")
set(VRS_PARTIAL_LINK "${CMAKE_CXX_COMPILER}" ${VRS_COMPILER_WORDS} ${VRS_MACHINE_FLAGS} -r -nostdlib
                     -Wl,--force-group-allocation)
set(VRS_LOCALISE "${CMAKE_OBJCOPY}" --wildcard "--keep-global-symbol=vrs_*")

# Sets `result` to whether this toolchain can seal objects.
function(vrs_can_seal result)
  set(${result} OFF PARENT_SCOPE)
  if(NOT CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" OR NOT CMAKE_OBJCOPY)
    return()
  endif()
  set(probe "${PROJECT_BINARY_DIR}/CMakeFiles/vrs_seal_probe")
  file(WRITE "${probe}.cpp" "extern \"C\" int vrs_probe() { return 0; }\n")
  execute_process(COMMAND ${VRS_PARTIAL_LINK} "${probe}.cpp" -o "${probe}.o"
                  RESULT_VARIABLE link_status OUTPUT_QUIET ERROR_QUIET)
  execute_process(COMMAND ${VRS_LOCALISE} "${probe}.o"
                  RESULT_VARIABLE localise_status OUTPUT_QUIET ERROR_QUIET)
  if(link_status EQUAL 0 AND localise_status EQUAL 0)
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

# Adds the rule that makes the object file `output` of VRS_OBJECTS.
function(vrs_seal_objects output)
  add_custom_command(OUTPUT "${output}"
    COMMAND ${VRS_PARTIAL_LINK} ${VRS_OBJECTS} -o "${output}.open"
    COMMAND ${VRS_LOCALISE} "${output}.open" "${output}"
    COMMAND "${CMAKE_COMMAND}" -E remove "${output}.open"
    DEPENDS ${VRS_OBJECT_TARGETS} ${VRS_OBJECTS}
    COMMENT "Sealing the objects of the static library"
    COMMAND_EXPAND_LISTS VERBATIM)
endfunction()
