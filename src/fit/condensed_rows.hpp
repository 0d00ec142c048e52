#pragma once

#include "data/dataset.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

// The squared loss sees the rows only through their means and covariances, and cols + 2 rows can
// have the same. A path over many rows runs on those instead.
class CondensedRows {
 public:
  // Whether a path's fits would repay the work, within max_memory.
  static bool pays(LinearProblem &problem);

  explicit CondensedRows(LinearProblem &problem);

  [[nodiscard]] const Dataset &data() const { return data_; }
  // What rounding in the moments can add to the gap of a point found on these rows.
  [[nodiscard]] double doubt(const Penalty &penalty, const Vector &x, double objective) const;
  // And to its objective.
  [[nodiscard]] double objective_error(const Vector &x) const;

 private:
  [[nodiscard]] double size_of(const Vector &x) const;

  Reservation memory_;
  Dataset data_;
  // Moment (j, k) is good to error_ * spreads_[j] * spreads_[k]. The labels come last.
  Vector spreads_;
  double error_ = kInfinity;
  double least_loss_ = 0;  // on these rows
};

}  // namespace vrs
