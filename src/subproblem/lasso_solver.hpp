// Minimises a convex quadratic plus a penalty whose terms are piecewise linear.
//
// 1. Coordinate descent finds the face that the minimum lies on, and solves the problem if the
//    columns are nearly orthogonal (Friedman, Hastie and Tibshirani, 2010).
// 2. Once its sweeps slow down, ProjectedCg takes over.
// 3. Once that has cost as much as a factor of the Hessian on the support would, the exact active
//    set does.
#pragma once

#include "penalties/penalty.hpp"
#include "subproblem/quadratic.hpp"

namespace vrs {

class LassoSolver {
 public:
  LassoSolver(ColumnQuadratic &model, const Penalty &penalty, Index most_sweeps)
      : model_(model), penalty_(penalty), most_sweeps_(most_sweeps) {}

  // Until a sweep moves the point by less than `accuracy` times the first one did, in the norm of
  // the diagonal. Returns the number of sweeps and products.
  Index solve(double accuracy);

 private:
  struct Sweep {
    double moved = 0;     // the sum of curvature times squared change
    Index crossings = 0;  // of kinks
  };

  enum class Solved { kNothing, kSupport, kAll };

  [[nodiscard]] bool may_go_on() const { return sweeps_ < most_sweeps_ && !model_.exhausted(); }
  void find_support();
  Sweep sweep(const Buffer<Index> &coordinates);
  bool sweep_support(double goal);
  Solved finish(double goal);

  ColumnQuadratic &model_;
  const Penalty &penalty_;
  Index most_sweeps_;
  Buffer<Index> support_;  // the coordinates that are off their kinks
  Index sweeps_ = 0;
  Index products_ = 0;
};

// By a LassoSolver or GroupSweeps, as the penalty needs.
Index minimise(ColumnQuadratic &model, const Penalty &penalty, double accuracy, Index most_sweeps);

}  // namespace vrs
