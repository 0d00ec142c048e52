// Conjugate gradients for a quadratic plus piecewise linear terms. On a large face some edge is
// always near, and to start again at each would lose all that conjugacy gains. So the iteration
// goes on: coordinates that pass an edge are put back on it, those whose gradient pulls them off a
// kink leave it, and the Polak-Ribiere formula absorbs the disturbance, which dies away with the
// error.
#pragma once

#include "algebra/conjugate_gradient.hpp"
#include "subproblem/clusters.hpp"

namespace vrs {

class ProjectedCg {
 public:
  enum class Result { kMoved, kSolved, kLostGround };

  ProjectedCg(ColumnQuadratic &model, const Penalty &penalty);

  // One product. The model is solved once the squared residual is within `goal`. The preconditioner
  // is the diagonal, and the blocks of the `clusters` unless they are null.
  Result iterate(double goal, Clusters *clusters);

 private:
  bool measure();
  double shortened(double step, double fall, double bend, const Clusters *clusters);
  void take(double step);

  ColumnQuadratic &model_;
  const Vector &diagonal_;
  const Penalty &penalty_;
  Vector &x_;
  Face face_;
  PolakRibiere directions_;
  Vector &search_ = directions_.search;
  Mask loose_;       // off its kinks
  Vector slope_;     // of the quadratic alone
  Vector gradient_;  // within the face
  Vector step_;      // preconditioned
  Vector move_;
  Vector back_;   // what takes x + move_ back onto the face
  Vector start_;  // the last point that was measured
  bool first_ = true;
  double size_ = 0;  // of the residual, squared
};

}  // namespace vrs
