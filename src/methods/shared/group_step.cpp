#include "methods/shared/group_step.hpp"

#include "methods/shared/damping.hpp"
#include "methods/shared/dense_lasso.hpp"
#include "methods/shared/group_solver.hpp"
#include "problem/diagonal_metric.hpp"

namespace vrs {
namespace {

// In centred columns, whose Hessian is nearer its diagonal. Each bend is a pass.
class CentredModel {
 public:
  CentredModel(LinearProblem &problem, const Snapshot &at, const Vector &second)
      : problem_(problem),
        hessian_(problem.hessian(second, margins_for(second, at))),
        all_(problem.dimension(), 1),
        metric_(problem, problem.diagonal_curvature(second, image_), all_),
        gradient_(at.gradient) {
    centre(gradient_);
  }

  [[nodiscard]] Vector diagonal() const {
    Vector diagonal(problem_.dimension());
    for (Index j = 0; j < length(diagonal); ++j) {
      diagonal[j] = problem_.movable(j) ? metric_.curvature(j, problem_.has_intercept()) : 0;
      if (diagonal[j] == 0 && problem_.movable(j) && !problem_.penalty().free_at(j))
        diagonal[j] = kLooseCurvature;
    }
    return diagonal;
  }

  // From a move of the centred columns to that of the problem's own.
  void uncentre(Vector &move) const {
    for_columns([&](Index j, Index intercept) { move[intercept] -= metric_.mean(j) * move[j]; });
  }

  [[nodiscard]] Context &context() const { return problem_.context(); }
  [[nodiscard]] bool exhausted() const { return context().passes_left() < 4; }
  [[nodiscard]] double gradient(Index j) const { return gradient_[j]; }
  void advance(double step) { add_scaled(step, image_, gradient_); }
  double bend(const Vector &direction) {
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
  Vector image_;
  DiagonalMetric metric_;
  Vector gradient_;
};

}  // namespace

Index find_group_step(LinearProblem &problem, const Snapshot &at, const Vector &second,
                      double accuracy, Vector &move) {
  constexpr Index kMostSweeps = 1000;  // then a snapshot lets the stop rule have a look
  CentredModel model(problem, at, second);
  const Vector diagonal = model.diagonal();
  move = at.x;
  GroupSolver solver(model, diagonal, problem.penalty(), move);
  solver.solve(accuracy, kMostSweeps);
  add_scaled(-1, at.x, move);
  model.uncentre(move);
  return solver.sweeps() - 1;
}

}  // namespace vrs
