#pragma once

#include "algebra/vectors.hpp"
#include "problem/diagonal_metric.hpp"
#include "subproblem/quadratic.hpp"

namespace vrs {

// Newton's model in all coordinates, from products with the Hessian at a pass each. The columns are
// centred, which brings the Hessian nearer to its diagonal.
class ProductQuadratic : public Quadratic {
 public:
  // `rows` must outlive it.
  ProductQuadratic(LinearProblem &problem, const Snapshot &at, const MarginHessian &rows)
      : Quadratic(problem.context(), problem.kernels(), at.x),
        problem_(problem),
        hessian_(problem.hessian(rows)),
        all_(size(), 1),
        metric_(problem, rows, all_),
        gradient_(at.gradient) {
    centre(gradient_);
    for (Index j = 0; j < size(); ++j) {
      diagonal[j] = problem.movable(j) ? metric_.curvature(j, problem.has_intercept()) : 0;
      if (diagonal[j] == 0 && problem.movable(j) && !problem.penalty().free_at(j))
        diagonal[j] = kLooseCurvature;
    }
  }

  // From a move of the centred columns to that of the problem's own.
  void uncentre(Vector &move) const {
    for_columns([&](Index j, Index intercept) { move[intercept] -= metric_.mean(j) * move[j]; });
  }

  [[nodiscard]] bool exhausted() const override { return context().passes_left() < 4; }
  void find_gradient(Vector &out) override { out = gradient_; }
  void advance(double step) override { add_scaled(step, image_, gradient_); }
  double bend(const Vector &direction) override {
    Vector move = direction;
    uncentre(move);
    hessian_(move, image_);
    centre(image_);
    return dot(direction, image_);
  }

 private:
  template <class Work>
  void for_columns(const Work &work) const {
    const Index count = problem_.has_intercept() ? problem_.penalty().count() : 0;
    for (Index j = 0; j < count; ++j) work(j, count + j % problem_.outputs());
  }
  void centre(Vector &forces) const {
    for_columns(
        [&](Index j, Index intercept) { forces[j] -= metric_.mean(j) * forces[intercept]; });
  }

  LinearProblem &problem_;
  Operator hessian_;
  Mask all_;
  DiagonalMetric metric_;
  Vector gradient_, image_;
};

}  // namespace vrs
