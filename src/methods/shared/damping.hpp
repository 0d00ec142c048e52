#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// Levenberg-Marquardt damping of the rows' curvatures, for where the loss is nearly linear and
// Newton's model says nothing, as with Huber's loss far from the fit. At a strength of 1 each row
// has the curvature of a parabola that lies above its loss, which is iteratively reweighted least
// squares.
class Damping {
 public:
  // at.second, or a raised copy of it that lasts until the next call.
  const Vector &curvatures(LinearProblem &problem, const Snapshot &at);
  // Learns from the step that the line search took.
  void observe(double step);
  [[nodiscard]] bool active() const { return strength_ > 0; }

 private:
  void find_envelope(LinearProblem &problem, const Snapshot &at);

  double strength_ = 0;
  bool checked_ = false;
  Vector raised_;
};

// What LinearProblem::hessian takes beside these curvatures: raised ones stand alone.
inline const Vector *margins_for(const Vector &second, const Snapshot &at) {
  return &second == &at.second ? &at.margins : nullptr;
}

}  // namespace vrs
