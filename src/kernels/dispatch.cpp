#include <string_view>

#include "kernels/inspect.hpp"
#include "kernels/kernels.hpp"

namespace vrs {

namespace baseline {
extern const Kernels kTable;
}
namespace avx2 {
extern const Kernels kTable;
}
namespace avx512 {
extern const Kernels kTable;
}

const Kernels *find_kernels(const char *name) {
  const auto allows = [wanted = std::string_view(name)](std::string_view set) {
    return wanted == "auto" || wanted == set;
  };
#if defined(__x86_64__) && !defined(VRS_WITHOUT_AVX2)
  __builtin_cpu_init();  // a host's static constructor may get here before the runtime's own
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#ifndef VRS_WITHOUT_AVX512
  const bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512f") &&
                          __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  if (has_avx512 && allows("avx512")) return &avx512::kTable;
#endif
  if (has_avx2 && allows("avx2")) return &avx2::kTable;
#endif
  return allows("baseline") ? &baseline::kTable : nullptr;
}

const Kernels &best_kernels() { return *find_kernels("auto"); }

const Kernels &baseline_kernels() { return baseline::kTable; }

MatrixFacts inspect_matrix(const MatrixView &matrix) { return best_kernels().inspect(matrix); }

}  // namespace vrs
