#pragma once

#include "methods/shared/active_set.hpp"

namespace vrs {

// The curvatures of a coordinate that is held still, and of one that only its term can move.
inline constexpr double kHeldCurvature = 1e100;
inline constexpr double kLooseCurvature = 1e-100;

// Minimises a quadratic model plus a penalty's terms, where the Hessian is the caller's mirrored
// Triangle, corrected by the secants of earlier steps.
//
// A single fit's matrix lasts a few steps, so it is solved roughly, by sweeps, and BFGS updates it.
// Along a path one matrix serves many fits. It then stays as it is, so that an ActiveSet can keep
// its factor, and the secants are applied around that, as L-BFGS does.
class DenseLasso {
 public:
  DenseLasso(Context &context, const Kernels &kernels)
      : context_(context), kernels_(kernels), active_(context, kernels) {}

  // For a new matrix, which is to be `kept` along a path, or not.
  void reset(bool kept);
  // Before one row and column of the matrix are replaced, or added.
  void vacate(Index index);
  [[nodiscard]] bool kept() const { return kept_; }

  // The move from x to the model's minimum, over the first hessian.size() coordinates. `slope` is
  // the model's gradient there; `accuracy` is as for LassoSolver.
  Vector step(const Triangle &hessian, const Penalty &penalty, const Vector &x, Vector slope,
              double accuracy);
  // The same for a kept matrix alone, exactly.
  Vector plain_step(const Triangle &hessian, const Penalty &penalty, const Vector &x, Vector slope);

  // Takes in a move and the change that it made to the gradient.
  void learn(const Vector &move, const Vector &change, Triangle &hessian);

 private:
  struct Secant {
    Vector move;
    Vector change;
    Vector expected;  // by the matrix
    double bend;
  };

  Vector corrected_step(const Triangle &hessian, const Penalty &penalty, const Vector &x,
                        Vector slope);

  Context &context_;
  const Kernels &kernels_;
  ActiveSet active_;
  std::vector<Secant> secants_;
  bool kept_ = false;
};

}  // namespace vrs
