#pragma once

#include "algebra/cholesky.hpp"

namespace vrs {

// The small problem of Anderson's acceleration: the coefficients a that minimise
// slope.a + a.Ha / 2 on the span of `count` earlier moves. H is given by curvature(i, j) for
// i <= j. A move whose pivot is at most `least_pivot` of its diagonal entry nearly depends on those
// before it, and gets a coefficient of 0.
template <class Slope, class Curvature>
Vector subspace_step(Context &context, Index count, const Slope &slope, const Curvature &curvature,
                     double least_pivot) {
  Triangle factor(count);
  Vector floors(count);
  Vector coefficients(count);
  for (Index i = 0; i < count; ++i) {
    for (Index j = i; j < count; ++j) factor.row(i)[j] = curvature(i, j);
    floors[i] = least_pivot * std::abs(factor.row(i)[i]);
    coefficients[i] = -slope(i);
  }
  factor_cholesky(context, baseline_kernels(), factor, floors.data(), [&](Index k) {
    finish_column(factor, k, kInfinity);
    return true;
  });
  solve_cholesky(baseline_kernels(), factor, coefficients.data());
  return coefficients;
}

}  // namespace vrs
