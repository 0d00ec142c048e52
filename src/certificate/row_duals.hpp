#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// The dual variables that a correction starts from, with their room u. At first they are a
// snapshot's slopes.
//
// Where a margin's curvature is nearly 0, even a tiny change of its dual variable needs a stretch
// beyond the reach. Such a margin can be *settled*: its dual variable is fixed at the limit of the
// loss's derivative on the side where the curvature vanishes, with u = 0. That adds the Bregman
// divergence between the two margins to the gap.
class RowDuals {
 public:
  RowDuals(LinearProblem &problem, const Snapshot &at);

  // p_i u_i.
  [[nodiscard]] const Vector &room() const { return room_.empty() ? at_.second : room_; }
  // The Hessian that has the room in place of its bound.
  [[nodiscard]] const MarginHessian &hessian() const { return *hessian_; }
  // As Snapshot::gradient.
  [[nodiscard]] const Vector &gradient() const { return any_settled() ? gradient_ : at_.gradient; }
  // On any rank; this one may have no rows.
  [[nodiscard]] bool any_settled() const { return !gradient_.empty(); }
  // The rows' part of the gap.
  [[nodiscard]] double cost() const { return cost_; }
  // Of each margin: the side on which it was settled, or 0. Empty while none is.
  [[nodiscard]] const Vector &settled_sides() const { return sides_; }

  // As LossKernels::flat_side, and 0 in a row without weight.
  [[nodiscard]] double flat_side(Index margin) const;
  // MarginHessian::find_worst_stretches for a move of the coefficients, in half a pass.
  [[nodiscard]] Vector stretches(const Vector &move) const;
  // Whether every shift that costs so little is within reach. It takes no pass.
  [[nodiscard]] bool surely_within_reach(double cost) const;
  // The rounding error of each entry of the gradient, in half a pass. A margin near 0 may be a sum
  // of terms that are not: `terms` stands for their size.
  [[nodiscard]] Vector rounding_levels(double terms = 0) const;
  // The mean size of the margins, weighed by their room.
  [[nodiscard]] double typical_margin() const;

  // Settles each margin that has room and a flat side, and for which chosen(margin, side) holds.
  // False if there is none on any rank.
  bool settle(const std::function<bool(Index margin, double side)> &chosen);

 private:
  void take_settled_slopes();

  LinearProblem &problem_;
  const Snapshot &at_;
  Vector room_, sides_, slopes_, gradient_;
  std::unique_ptr<MarginHessian> hessian_;
  double cost_ = 0;
};

}  // namespace vrs
