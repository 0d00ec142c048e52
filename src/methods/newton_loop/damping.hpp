#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// Levenberg-Marquardt damping of the rows' curvatures, for where the loss is nearly linear and
// Newton's model says nothing, as with Huber's loss far from the fit. At a strength of 1 each row
// has the curvature of a parabola that lies above its loss, which is iteratively reweighted least
// squares.
class Damping {
 public:
  // The loss's Hessian at `at`, or a raised diagonal one. It lasts until the next call.
  const MarginHessian &hessian(LinearProblem &problem, const Snapshot &at);
  // Learns from the step that the line search took.
  void observe(double step);
  [[nodiscard]] bool active() const { return strength_ > 0; }

 private:
  bool raise(LinearProblem &problem, const Snapshot &at);
  void find_envelope(LinearProblem &problem, const Snapshot &at);

  double strength_ = 0;
  bool checked_ = false;
  Vector raised_;
  std::unique_ptr<MarginHessian> hessian_;
};

}  // namespace vrs
