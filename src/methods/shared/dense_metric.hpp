#pragma once

#include <vector>

#include "base/random.hpp"
#include "methods/shared/dense_lasso.hpp"
#include "methods/shared/hessian_table.hpp"

namespace vrs {

// Makes one output's block the Hessian of the problem's objective. The diagonal is raised by
// `noise_factor` times its own rounding error, so that noise is never taken for curvature.
void add_penalty_to(LinearProblem &problem, SplitHessian &block, Index output, double noise_factor,
                    bool hold_unseen);

// The quadratic model of the newton engine: a dense Hessian for each output, with the intercept
// eliminated, corrected by the secants of the steps taken since it was read.
class DenseMetric {
 public:
  explicit DenseMetric(LinearProblem &problem)
      : problem_(problem),
        blocks_(problem.outputs()),
        lasso_(problem.context(), problem.kernels(), blocks_[0].scatter) {}

  static double bytes_for(const Shape &shape);

  // Reads the table and adds the current penalty. With `hold_unseen`, a column that is in none of
  // the table's rows stays where it is. For `kept`, see DenseLasso.
  void rebuild(HessianTable &table, bool hold_unseen, bool kept);
  [[nodiscard]] bool kept() const { return !factored_ && lasso_.kept(); }
  // Whether the last rebuild would give the same under the present penalty, and is worth keeping.
  [[nodiscard]] bool suits_penalty() const;
  // What HessianTable::estimate_leverages takes.
  Vector sketch(Random &random);
  void forget_secants();
  void add_secant(const Snapshot &from, const Snapshot &to);
  [[nodiscard]] Index secants() const { return secant_count_; }

  // The step to the model's minimum.
  void step(const Snapshot &at, double accuracy, Vector &direction);
  // The same for a kept matrix, without the secants.
  void plain_step(const Snapshot &at, Vector &direction);
  // The inverse Hessian, without the secants. Only under a smooth penalty.
  void solve(const Vector &in, Vector &out);

 private:
  struct Secant {
    Vector move;
    Vector change;
    double inverse_curvature;
    double share;
  };

  void factor(HessianTable &table, Index output, bool hold_unseen);
  void lasso_step(const Snapshot &at, double accuracy, Vector &direction);
  // The gradient in the coefficients once the intercept has followed them.
  void reduce_gradient(const Vector &gradient, Index output, Vector &out) const;
  void expand_step(const Vector &reduced, const Vector &gradient, double sign, Index output,
                   Vector &out) const;

  LinearProblem &problem_;
  std::vector<SplitHessian> blocks_;
  DenseLasso lasso_;
  std::vector<Secant> secants_;
  Index secant_count_ = 0;
  bool factored_ = false;  // otherwise mirrored, for coordinate descent
  double l2_ = 0;
  Vector reduced_, work_, centred_;
};

}  // namespace vrs
