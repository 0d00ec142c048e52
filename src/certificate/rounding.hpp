// What rounding does to a snapshot of a linear problem.
//
// A margin is a sum of terms x_ij w_j, and is good to about epsilon times M, the sum of their
// sizes. With S the root mean square of the slopes, the objective is then good to epsilon M S, and
// entry j of the gradient to epsilon S times the size of column j. Where that matters, passes
// become precise.
#pragma once

#include "certificate/bound.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

class Rounding {
 public:
  explicit Rounding(LinearProblem &problem) : problem_(problem) {}

  // Turns on precise passes if the objective may be wrong in a digit that anyone would compare.
  void check_objective(const Snapshot &at);
  // What rounding can add to a gap. Turns on precise passes if that is much of the target.
  double check_gap(const Snapshot &at, double gap, double target);

  // How plainly the objective is rounding error about a minimum of 0.
  Exactness exactness(const Snapshot &at, double gap);
  // The loss with every coefficient at 0.
  double null_loss();

  // What rounding the coefficients to doubles can add to the objective.
  double cost_of_rounding(const Snapshot &at);
  // If rounding the coefficients to doubles can cost a part of the target, the columns at fault;
  // none if it is the intercept alone.
  std::optional<Buffer<Index>> unsettled_columns(const Snapshot &at, double target);

 private:
  // From crude and free to sharp, at a pass over the slopes, and then once over the matrix.
  enum class Care { kCrude, kSlopes, kColumns };

  double slope_size(const Snapshot &at, Care care);
  double term_size(const Snapshot &at, Care care);
  double objective_error(const Snapshot &at, double slopes, Care care);
  double curvature(const Snapshot &at);

  LinearProblem &problem_;
  std::optional<double> null_loss_;
};

}  // namespace vrs
