#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// An approximate inverse Hessian of a linear problem, for each output apart: the diagonal of the
// Hessian of the centred columns, plus the rank-one part that their means make. It is blind to the
// columns' scales and to their distance from zero.
class DiagonalMetric {
 public:
  // `mask` must outlive the metric, and may change between uses.
  DiagonalMetric(LinearProblem &problem, const Vector &row_curvature, const Mask &mask);

  void operator()(const Vector &in, Vector &out) const;

 private:
  const Mask &mask_;
  Index cols_;
  Index outputs_;
  Vector means_;     // weighted by curvature; then each output's total curvature
  Vector inverses_;  // of the diagonal; 0 for a column that nothing curves
};

}  // namespace vrs
