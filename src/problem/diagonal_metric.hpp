#pragma once

#include "algebra/centring.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

// An approximate inverse Hessian of a linear problem, for each output apart: the diagonal of the
// Hessian of the centred columns, plus the rank-one part that their means make. It is blind to the
// columns' scales and to their distance from zero.
class DiagonalMetric {
 public:
  // `mask` must outlive the metric, and may change between uses.
  DiagonalMetric(LinearProblem &problem, const MarginHessian &rows, const Mask &mask);

  void operator()(const Vector &in, Vector &out) const;

  // Of a coordinate's column under the curvatures.
  [[nodiscard]] double mean(Index j) const;
  [[nodiscard]] double curvature(Index j, bool centred) const;

 private:
  static constexpr double kFlattestColumn = 1e-200;  // its inverse times a gradient stays finite

  const Mask &mask_;
  Index cols_;
  std::vector<Centring> centrings_;  // of each output
  Vector inverses_;                  // of the diagonal; 0 for a column that nothing curves
};

}  // namespace vrs
