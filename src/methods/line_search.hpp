#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// The next, shorter step after `step` changed the objective by `rise` along a direction of `slope`.
double shorter_step(double step, double slope, double rise);

// Whether a step is good enough. `slope` and `new_slope` are those at its two ends, per unit of
// step; they decide when the change of the objective is lost in rounding.
bool sufficient(double objective, double new_objective, double step, double slope,
                double new_slope);

// Evaluates `next` along `direction`, from `step` down, until the objective has fallen enough.
// Returns the step taken, or 0 if there is none.
double search_line(Problem &problem, const Snapshot &current, const Vector &direction, double step,
                   Snapshot &next);

// Levenberg-Marquardt damping of the rows' curvatures, for where the loss is nearly linear and
// Newton's model says nothing, as with Huber's loss far from the fit.
class Damping {
 public:
  // at.second, or a raised copy of it that lasts until the next call.
  const Vector &curvatures(LinearProblem &problem, const Snapshot &at);
  // Learns from the step that the line search took.
  void observe(double step);
  [[nodiscard]] bool active() const { return strength_ > 0; }

 private:
  double strength_ = 0;
  bool checked_ = false;
  Vector raised_;
};

}  // namespace vrs
