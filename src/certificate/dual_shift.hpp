#pragma once

#include "certificate/bound.hpp"
#include "penalties/group_curvature.hpp"

namespace vrs {

// Solves for the move t that makes g + l2 (x + t) + slope vanish in some *pinned* coordinates. That
// is Newton's step on a face, and it removes their part of the penalty's gap.
class DualShift {
 public:
  // The face holds all but the pinned coordinates, and the preconditioner moves only those.
  // With `groups`, the Hessian has their curvature in it, so that their slopes turn with the move.
  DualShift(Problem &problem, const Snapshot &at, const Vector &gradient, const Face &face,
            const Operator &hessian, const Operator &preconditioner,
            const GroupCurvature *groups = nullptr);

  ConjugateGradient &solver() { return solver_; }
  // t.Ht: at least the rows' part of the gap, if the stretches are within reach.
  [[nodiscard]] double cost() const;
  // The gap, where a pinned equation counts as holding if it is off by no more than its allowance.
  // Infinite unless all those of the free coordinates hold. `farthest` is as for
  // Penalty::limits_gap.
  double gap(const Vector &allowances, double farthest = kInfinity);
  // g + l2 x after the shift, as the last gap() took it.
  [[nodiscard]] const Vector &gradient() const { return gradient_; }

 private:
  Problem &problem_;
  const Snapshot &at_;
  const Face &face_;
  const GroupCurvature *groups_;
  ConjugateGradient solver_;
  Vector gradient_;
};

// Pins the free coordinates and, if `thorough`, all others that `gradient` does not leave on a
// kink.
Face pinned_face(const Problem &problem, const Vector &x, const Vector &gradient, bool thorough);

}  // namespace vrs
