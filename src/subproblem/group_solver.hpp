// Minimises a convex quadratic plus a group lasso, by non-linear conjugate gradients. The
// preconditioned direction is the proximal step under the Hessian's diagonal, which knows the
// norms' own curvature and lets groups enter. A line search would only bring a group near 0, so
// those that the step would zero are dropped apart.
#pragma once

#include "algebra/conjugate_gradient.hpp"
#include "penalties/penalty.hpp"
#include "subproblem/quadratic.hpp"

namespace vrs {

class GroupSolver {
 public:
  GroupSolver(Quadratic &model, const Penalty &penalty, Index most_sweeps)
      : model_(model),
        penalty_(penalty),
        x_(model.point),
        most_sweeps_(most_sweeps),
        directions_(model.size()),
        gradient_(x_.size()) {}

  // Until the proximal step is shorter than `accuracy` times the first. Returns their number.
  Index solve(double accuracy);

 private:
  double find_step();
  bool drop_groups();
  bool descend();
  void take(double step, const Vector &direction);

  Quadratic &model_;
  const Penalty &penalty_;
  Vector &x_;
  Index most_sweeps_;
  PolakRibiere directions_;
  Vector gradient_, step_;
  Index sweeps_ = 0;
  bool wary_ = false;  // the last attempt to drop groups failed
};

// The step that minimises slope * t + bend * t^2 / 2 plus the penalty's terms along a direction.
double search_terms(const Penalty &penalty, const Vector &x, const Vector &direction, double slope,
                    double bend);

}  // namespace vrs
