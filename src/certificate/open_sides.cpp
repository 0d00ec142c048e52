#include "certificate/open_sides.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

OpenSides::OpenSides(LinearProblem &problem, const Snapshot &at)
    : problem_(problem),
      at_(at),
      rises_(problem.dimension()),
      falls_(rises_.size()),
      moving_(rises_.size()) {
  const Penalty &penalty = problem.penalty();
  const bool flat = problem.curvature(at)->flat_across_outputs();
  for (Index j = 0; j < length(moving_); ++j) {
    const bool free = problem.movable(j) && penalty.free_at(j);
    const bool rises = free && penalty.admits(j, kInfinity);
    const bool falls = free && penalty.admits(j, -kInfinity);
    // Lowering one class is raising all the others, so either side opens both.
    const bool either = flat && (rises || falls);
    rises_[j] = static_cast<char>(rises || either);
    falls_[j] = static_cast<char>(falls || either);
    const bool rests = penalty.at_limit(j, at.x[j]) && only_side(j) * at.gradient[j] > 0;
    moving_[j] = static_cast<char>((rises || falls) && !rests);
  }
}

void OpenSides::keep_to_open(Vector &direction) const {
  for (Index j = 0; j < length(direction); ++j) {
    if (!allows(j, direction[j])) direction[j] = 0;
  }
}

Mask OpenSides::open() const {
  Mask mask(rises_.size());
  for (Index j = 0; j < length(mask); ++j) mask[j] = static_cast<char>(rises_[j] + falls_[j] > 0);
  return mask;
}

bool OpenSides::release(const RowDuals &rows, const Vector &step) {
  if (moving_ == open()) return false;
  Vector shifted;
  problem_.hessian(rows.hessian())(step, shifted);
  add_scaled(1, rows.gradient(), shifted);
  const Vector levels = rows.rounding_levels();
  bool released = false;
  for (Index j = 0; j < length(moving_); ++j) {
    const double side = only_side(j);
    if (side == 0 || moving_[j] != 0 || side * (shifted[j] - at_.gradient[j] / 2) > levels[j])
      continue;
    moving_[j] = 1;
    released = true;
  }
  return released;
}

}  // namespace vrs
