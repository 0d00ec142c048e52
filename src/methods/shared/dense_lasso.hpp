#pragma once

#include "algebra/growing_factor.hpp"
#include "methods/shared/kept_lasso.hpp"

namespace vrs {

// Minimises a quadratic model plus a penalty's terms, where the Hessian is the caller's mirrored
// Triangle, corrected by the secants of earlier steps.
//
// A single fit's matrix lasts a few steps, so it is solved roughly, by sweeps, and BFGS updates it.
// Along a path it is kept, as a KeptLasso.
class DenseLasso {
 public:
  // `hessian` must outlive it.
  DenseLasso(Context &context, const Kernels &kernels, Triangle &hessian)
      : context_(context),
        kernels_(kernels),
        hessian_(hessian),
        factor_(context, kernels),
        path_(context, factor_) {
    factor_.use(hessian);
  }

  // For a new matrix, which is to be `kept` along a path, or not.
  void reset(bool kept);
  // Before one row and column of a kept matrix are replaced, or added.
  void vacate(Index index);
  [[nodiscard]] bool kept() const { return kept_; }
  KeptLasso &path() { return path_; }

  // The move from x to the model's minimum, over as many coordinates as the matrix has. `slope` is
  // the model's gradient there; `accuracy` is as for LassoSolver.
  Vector step(const Penalty &penalty, const Vector &x, Vector slope, double accuracy);
  // The same for a kept matrix alone, exactly.
  Vector plain_step(const Penalty &penalty, const Vector &x, Vector slope) {
    return path_.plain_step(penalty, own_part(x), own_part(std::move(slope)));
  }

  // Takes in a move and the change that it made to the gradient.
  void learn(const Vector &move, const Vector &change);

 private:
  [[nodiscard]] Vector own_part(Vector values) const {
    values.resize(hessian_.size());
    return values;
  }

  Context &context_;
  const Kernels &kernels_;
  Triangle &hessian_;
  GrowingFactor factor_;
  KeptLasso path_;
  bool kept_ = false;
};

}  // namespace vrs
