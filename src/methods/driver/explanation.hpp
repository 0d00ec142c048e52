// Why a fit ended, in words.
#pragma once

#include <string>

#include "curvature/aliases.hpp"
#include "methods/driver/report.hpp"
#include "methods/driver/settings.hpp"

namespace vrs {

// How the caller numbers the columns of a problem.
struct ColumnNumbers {
  int base = 0;
  const std::int32_t *originals =
      nullptr;  // of each column, from 0; null if it is the column itself

  [[nodiscard]] Index from_zero(Index column) const {
    return originals != nullptr ? originals[column] : column;
  }
};

// What a report's numbers leave out.
struct Circumstances {
  const char *method = "";
  bool proved = false;
  bool exact = false;
  int stopping_rank = -1;  // -1 if not sharded
  Buffer<Index> culprits;  // the columns that separate, or that cancel
};

std::string explain(const Report &report, const MethodSettings &settings,
                    const Circumstances &circumstances, ColumnNumbers numbers);

// To follow an explanation; empty if no column is aliased.
std::string explain_aliases(const Aliases &aliases, Index cols, ColumnNumbers numbers);

}  // namespace vrs
