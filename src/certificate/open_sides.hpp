// The ways in which coordinates can move for ever at no cost: they are unpenalised, and no limit is
// in the way. Only a direction that keeps to these can leave a fit without a minimum.
//
// A limit acts as one more row that the direction must not lose on, and the gradient that presses a
// coordinate against it is that row's dual number. A proof that a minimum exists may leave the
// coordinate where it is only while that number stays positive.
#pragma once

#include "certificate/row_duals.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

class OpenSides {
 public:
  OpenSides(LinearProblem &problem, const Snapshot &at);

  [[nodiscard]] bool allows(Index j, double direction) const {
    return direction == 0 || (direction > 0 ? rises_ : falls_)[j] != 0;
  }
  // 1 or -1 if only that side is open, and otherwise 0.
  [[nodiscard]] double only_side(Index j) const { return rises_[j] - falls_[j]; }
  // Zeroes the entries of a direction that go to a closed side.
  void keep_to_open(Vector &direction) const;

  // The coordinates that have an open side; the same without those that rest on their limit.
  [[nodiscard]] Mask open() const;
  [[nodiscard]] const Mask &moving() const { return moving_; }

  // Shifts the dual numbers by a step, and lets those coordinates move that are then pressed
  // against their limit less than half as hard as at the snapshot. False if there is none.
  bool release(const RowDuals &rows, const Vector &step);

 private:
  LinearProblem &problem_;
  const Snapshot &at_;
  Mask rises_, falls_, moving_;
};

}  // namespace vrs
