# Builds the hot loops once per instruction set. Each build has namespaces of its own, Eigen's
# included: otherwise the linker could keep the AVX-512 copy of a template for every caller.
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" VRS_TARGET_IS_X86_64)

set(VRS_KERNEL_SETS baseline avx2 avx512)
if(NOT VRSOLVER_WIDEST_KERNELS IN_LIST VRS_KERNEL_SETS)
  message(FATAL_ERROR
          "VRSOLVER_WIDEST_KERNELS is '${VRSOLVER_WIDEST_KERNELS}', not baseline, avx2 or avx512")
endif()
set(VRS_DISPATCH_DEFINITIONS "")
if(NOT VRS_TARGET_IS_X86_64 OR VRSOLVER_WIDEST_KERNELS STREQUAL "baseline")
  set(VRS_KERNEL_SETS baseline)
  set(VRS_DISPATCH_DEFINITIONS VRS_WITHOUT_AVX2)
elseif(VRSOLVER_WIDEST_KERNELS STREQUAL "avx2")
  set(VRS_KERNEL_SETS baseline avx2)
  set(VRS_DISPATCH_DEFINITIONS VRS_WITHOUT_AVX512)
endif()
set(VRS_KERNEL_FLAGS_avx2 -mavx2 -mfma)
set(VRS_KERNEL_FLAGS_avx512 -mavx2 -mfma -mavx512f -mavx512dq -mavx512vl -mavx512bw)

file(GLOB kernel_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/kernels/isa/*.cpp")
# Fusing a product into a sum would lose the very rounding errors that this file keeps.
set_source_files_properties("${PROJECT_SOURCE_DIR}/src/kernels/isa/precise_products.cpp"
                            PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
set(VRS_KERNEL_TARGETS "")
foreach(set IN LISTS VRS_KERNEL_SETS)
  set(target vrsolver_kernels_${set})
  add_library(${target} OBJECT ${kernel_sources})
  vrs_configure_objects(${target})
  target_link_libraries(${target} PRIVATE Eigen3::Eigen)
  target_compile_definitions(${target} PRIVATE VRS_ISA=${set} Eigen=vrs_eigen_${set}
                                               EIGEN_NO_DEBUG EIGEN_DONT_PARALLELIZE EIGEN_NO_IO)
  # Optimised in every build type, so that no standard inline function is emitted out of line.
  target_compile_options(${target} PRIVATE -O2 -ffp-contract=fast ${VRS_KERNEL_FLAGS_${set}})
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND VRS_KERNEL_FLAGS_${set})
    # GCC spills AVX registers with aligned moves, but on Windows aligns the stack to 16 bytes only.
    target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
  list(APPEND VRS_KERNEL_TARGETS ${target})
endforeach()
