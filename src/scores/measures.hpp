// The ways to judge a model's predictions, and which losses have each.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "kernels/loss_traits.hpp"

namespace vrs {

enum Measure {
  kDeviance,
  kErrorRate,
  kSquaredError,
  kAbsoluteError,
  kAuc,
  kConcordance,
  kMeasures
};

inline constexpr std::array<const char *, kMeasures> kMeasureNames = {
    "deviance", "error_rate", "squared_error", "absolute_error", "auc", "concordance"};

// kMeasures for an unknown name.
Measure find_measure(std::string_view name);

// Whether it is the share of some pairs of rows that the margins put in the right order. For such
// a measure higher is better, and for the others lower.
inline bool ranks_pairs(Measure measure) { return measure == kAuc || measure == kConcordance; }

// What some rows must hold to have a score, for a measure that not all rows have.
const char *what_is_needed(Measure measure);

// In these, `loss` is null for the caller's own.
bool has_classes(const LossTraits *loss);
bool is_survival(const LossTraits *loss);
const char *measures_of(const LossTraits *loss);  // their names, separated by commas
bool has_measure(const LossTraits *loss, Measure measure);

// "loss poisson has no auc; use deviance, ...".
std::string explain_missing_measure(const LossTraits *loss, Measure measure);

}  // namespace vrs
