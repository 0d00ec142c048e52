#pragma once

#include "certificate/bound.hpp"
#include "certificate/row_duals.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

// The bounds that shift only the intercepts. They end most penalised fits, for little or no work.
// They are true bounds only if no column is free.
class SlopeBound {
 public:
  explicit SlopeBound(Problem &problem) : problem_(problem), linear_(problem.linear()) {}

  // Whether the intercepts' shift can be solved for directly, in a small part of a pass.
  [[nodiscard]] bool balances_cheaply(const Snapshot &at) const;

  // Reads no row of the matrix: it bounds what the shift does to g.
  Bound quick(const Snapshot &at, double target);
  // Sums g afresh, in half a pass.
  double summed(const Snapshot &at, double target);
  // The same from a blend of the slopes and `duals`, which holds p_i alpha_i. It costs nothing if
  // the blend cannot reach `target`.
  double blended(const Snapshot &at, const Vector &duals, double target);

 private:
  struct Shift {
    double cost = 0;     // sum p u s^2; infinite if out of reach
    double change = 0;   // at least sum_i p_i |alpha_i - loss'_i|
    double longest = 0;  // stretch
  };

  Shift balance(const Snapshot &at);
  double summed_from(const Snapshot &at, const RowDuals &rows, Vector moves, double target);
  [[nodiscard]] double total(const Snapshot &at, PenaltyGap penalty, Shift shift,
                             double target) const;

  Problem &problem_;
  LinearProblem *linear_;
};

}  // namespace vrs
