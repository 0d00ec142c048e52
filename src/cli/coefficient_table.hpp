#pragma once

#include "library.hpp"
#include "output.hpp"

namespace vrs::cli {

struct CoefficientTable {
  const vrs_model *model = nullptr;
  const vrs_inference *inference = nullptr;  // may be null
  std::vector<std::int64_t> aliased;         // columns, rising
  bool shorten = false;                      // to about a screen
};

// One line a coefficient, without those that l1 has removed.
void print_coefficients(Output &out, const CoefficientTable &table);

}  // namespace vrs::cli
