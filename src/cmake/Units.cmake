# Compiles the files of a folder as one translation unit, since the standard headers and their
# templates are most of what a small file costs. CMake's own UNITY_BUILD would name the files by
# absolute paths, so a compiler cache could not share objects between two copies of the sources.

# Sets `result` to the units that include the sources `ARGN`. A hot layer is slow to compile, so
# each of its subfolders is a unit of its own, and several cores can share it.
function(vrs_write_units result heat)
  set(names "")
  foreach(source IN LISTS ARGN)
    file(RELATIVE_PATH path "${PROJECT_SOURCE_DIR}/src" "${source}")
    get_filename_component(folder "${path}" DIRECTORY)
    if(NOT heat STREQUAL "hot")
      string(REGEX REPLACE "/.*" "" folder "${folder}")
    endif()
    string(REPLACE "/" "_" name "${folder}")
    list(APPEND names ${name})
    string(APPEND text_of_${name} "#include \"${path}\"\n")
  endforeach()
  list(REMOVE_DUPLICATES names)

  set(units "")
  foreach(name IN LISTS names)
    set(unit "${PROJECT_BINARY_DIR}/units/${name}.cpp")
    # Through a copy, which leaves an unchanged unit's time alone.
    file(WRITE "${unit}.in" "${text_of_${name}}")
    configure_file("${unit}.in" "${unit}" COPYONLY)
    list(APPEND units "${unit}")
  endforeach()
  set(${result} ${units} PARENT_SCOPE)
endfunction()

# Sets `result` to the files to compile for the sources `ARGN`, optimised as suits `heat`, which
# src/layers.txt explains.
function(vrs_units_of result heat)
  set(units ${ARGN})
  if(VRSOLVER_UNITY)
    vrs_write_units(units ${heat} ${ARGN})
  endif()
  set(flags_warm -O2 -ftree-vectorize)
  set(flags_cold -O1)
  # Any other build type keeps the flags that its user chose.
  set(optimised "$<OR:$<CONFIG:Release>,$<CONFIG:RelWithDebInfo>,$<CONFIG:None>,$<CONFIG:>>")
  foreach(flag IN LISTS flags_${heat})
    set_property(SOURCE ${units} APPEND PROPERTY COMPILE_OPTIONS "$<${optimised}:${flag}>")
  endforeach()
  set(${result} ${units} PARENT_SCOPE)
endfunction()

# Sets `result` to the files to compile for the layers of src/layers.txt. The hot ones come first,
# since of an inline function that several objects define the linker keeps the first.
function(vrs_layer_units result)
  set(list_file "${PROJECT_SOURCE_DIR}/src/layers.txt")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${list_file}")
  set(all_units "")
  foreach(heat hot warm cold)
    file(STRINGS "${list_file}" layers REGEX "^[a-z_]+ +${heat}$")
    list(TRANSFORM layers REPLACE " .*" "")
    foreach(layer IN LISTS layers)
      file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/${layer}/*.cpp")
      list(FILTER sources EXCLUDE REGEX "/src/kernels/isa/[^/]*$")  # see Kernels.cmake
      vrs_units_of(units ${heat} ${sources})
      list(APPEND all_units ${units})
    endforeach()
  endforeach()
  set(${result} ${all_units} PARENT_SCOPE)
endfunction()
