#pragma once

#include "curvature/split/exact_hessian.hpp"

namespace vrs {

// The ways in which a problem can differ from a smooth, ridge-penalised linear model with a
// built-in loss of one output, on one rank.
enum Feature : unsigned {
  kFiniteSum = 1U << 0U,
  kLossCallback = 1U << 1U,
  kOutputs = 1U << 2U,  // a row has several margins
  kKinks = 1U << 3U,    // the penalty is not smooth
  kNoRidge = 1U << 4U,
  kShards = 1U << 5U,
  kLinkedRows = 1U << 6U,  // the loss's terms span rows
  kGroups = 1U << 7U,
};
using Features = unsigned;

// What an engine can solve if it sees the loss only through its margins and a MarginHessian, and
// the penalty only through subproblem/.
inline constexpr Features kAnyLoss = kLossCallback | kOutputs | kLinkedRows;
inline constexpr Features kAnyPenalty = kKinks | kGroups | kNoRidge;
// What it can solve if it reads the rows only in the passes of RowPasses, and never at random.
inline constexpr Features kRowsInPasses = kShards;

// What a method that lacks the feature needs instead.
const char *need_against(Feature feature);

// All that a choice of engine may depend on. It is the same on every rank.
struct Profile {
  Features features = 0;
  Shape shape;
  double own_rows = 0;  // the most on any rank
  double memory = kInfinity;
  bool quadratic = false;
  bool unpenalised = false;
  double free_columns = 0;  // those without a penalty
  // A typical row's curvature over the ridge's, along the row itself. The larger, the more a row's
  // dual number depends on the others'.
  double stiffness = 0;
  SplitSize split;  // until the columns have been surveyed, all of them are in the rest

  [[nodiscard]] bool has(Feature feature) const { return (features & feature) != 0; }
  [[nodiscard]] double dimension() const { return (shape.cols + 1) * shape.outputs; }
};

// Reads no row of the matrix, and leaves the stiffness at 0.
Profile profile_of(Problem &problem);
// From a few rows.
void measure_stiffness(LinearProblem &problem, const Snapshot &at, Profile &profile);
// Looks for the levels of a large factor, at about two passes.
void survey_columns(LinearProblem &problem, Profile &profile);

}  // namespace vrs
