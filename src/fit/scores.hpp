// How well a model predicts held-out rows, by glmnet's definitions.
#pragma once

#include <array>

#include "data/dataset.hpp"
#include "fit/options.hpp"

namespace vrs {

enum Measure { kDeviance, kErrorRate, kSquaredError, kMeasures };

inline constexpr std::array<const char *, kMeasures> kMeasureNames = {"deviance", "error_rate",
                                                                      "squared_error"};

using Scores = std::array<double, kMeasures>;
inline constexpr Scores kUnscored = {kNaN, kNaN, kNaN};

inline double row_weight(const Dataset &data, Index row) {
  return data.weights.empty() ? 1 : data.weights[row];
}

// Weighted means over `rows`, whose weights are positive and whose classes the model has.
Scores score_rows(const Model &model, const Dataset &data, const Options &options,
                  const Buffer<Index> &rows);

}  // namespace vrs
