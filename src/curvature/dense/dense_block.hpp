#pragma once

#include "algebra/centring.hpp"
#include "algebra/cholesky.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

// A dense Hessian whose last coordinates are intercepts, with those eliminated. For one intercept,
//
//   sum_i c_i (x_i, 1)(x_i, 1)^T = scatter + total (means, 1)(means, 1)^T.
//
// It covers one output of a problem, or all of them with their coupling.
struct DenseBlock {
  // Shares of an entry that its sum over a million rows can lose.
  static constexpr double kDoubleNoise = 1e-13;
  static constexpr double kFloatNoise = 1e-6;  // only one panel's rows are summed in floats

  // `precision` is one of those.
  void eliminate(const Triangle &whole, Index intercepts, double precision);
  // Makes it the Hessian of the objective, in the coordinates from `first` on. The diagonal is
  // raised by `noise_factor` times its own rounding error, so that noise is never taken for
  // curvature. With `hold_unseen`, a column that is in none of the summed rows stays where it is.
  void add_penalty(LinearProblem &problem, Index first, double noise_factor, bool hold_unseen);

  // Turns a force on all its coordinates into that on the coefficients, once the intercepts follow
  // them, and then that on each intercept at its turn.
  void reduce(Vector &forces) const;
  // Given the coefficients' moves in place of their forces, turns the others into moves too.
  void expand(Vector &values) const;

  Triangle scatter;
  Vector noise;                     // the rounding error of each diagonal entry
  std::vector<Centring> centrings;  // of each intercept, from the last back
};

}  // namespace vrs
