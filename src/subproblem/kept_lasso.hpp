#pragma once

#include "algebra/secant_pairs.hpp"
#include "subproblem/active_set.hpp"

namespace vrs {

// Newton's steps for a lasso, from a Hessian that serves many fits of a path. The matrix stays as
// it is, so that it can keep its factor, and the secants of earlier steps are applied around that,
// as L-BFGS does.
class KeptLasso {
 public:
  // `hessian` must outlive it.
  KeptLasso(Context &context, BlockFactor &hessian) : context_(context), hessian_(hessian) {}

  // The move from x to the model's minimum. `slope` is the model's gradient there.
  Vector step(const Penalty &penalty, const Vector &x, Vector slope);
  // The same without the secants.
  Vector plain_step(const Penalty &penalty, const Vector &x, Vector slope);

  void learn(SecantPairs::Pair pair);
  // The same, from the point and gradient of the last call, if that was since forget().
  void learn_from(const Vector &x, const Vector &slope);
  void forget();

 private:
  static constexpr Index kMostSecants = 12;  // older ones are of other penalties' Hessians

  Vector corrected_step(const Penalty &penalty, const Vector &x, Vector slope);

  Context &context_;
  BlockFactor &hessian_;
  SecantPairs secants_{kMostSecants};
  Vector last_point_, last_slope_;
};

// False for a secant that spans a change of the Hessian, and would only distort it.
inline bool is_plausible(double measured_bend, double modelled_bend) {
  constexpr double kMostSurprise = 10;
  return kMostSurprise * measured_bend > modelled_bend &&
         measured_bend < kMostSurprise * modelled_bend;
}

}  // namespace vrs
