#pragma once

#include "algebra/growing_factor.hpp"
#include "subproblem/kept_lasso.hpp"

namespace vrs {

// A quadratic whose Hessian is a mirrored Triangle, which must outlive it.
class DenseQuadratic : public ColumnQuadratic {
 public:
  DenseQuadratic(Context &context, const Kernels &kernels, const Triangle &hessian, Vector start,
                 Vector slope);

  double gradient(Index j) override { return slope_[j]; }
  void move(Index j, double change) override {
    kernels().add_scaled(change, hessian_.row(j), slope_.data(), size());
  }
  double bend(const Vector &direction) override;
  void advance(double step) override {
    kernels().add_scaled(step, image_.data(), slope_.data(), size());
  }
  void find_block(const Buffer<Index> &places, Triangle &out) override;
  // Only the factor, less the overhead of a product. Fitted to measured times.
  [[nodiscard]] double block_cost(const Buffer<Index> &places) const override {
    return static_cast<double>(places.size()) / 12 - 8;
  }

 private:
  const Triangle &hessian_;
  Vector slope_, image_;
};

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

  // Only the pair's first entries are read, as many as the matrix has.
  void learn(SecantPairs::Pair pair);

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
