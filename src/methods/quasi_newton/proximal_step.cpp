#include "methods/quasi_newton/proximal_step.hpp"

#include "methods/shared/lasso_solver.hpp"

namespace vrs {
namespace {

// B = c M + sum_k sign_k w_k w_k', with two columns w for each pair, as a Model of LassoSolver.
class UpdatedModel {
 public:
  static constexpr bool kHoldsHessian = false;

  UpdatedModel(SumProblem &problem, const SampledMetric &metric, double stiffening,
               const SecantPairs &pairs, const Vector &gradient)
      : problem_(problem), metric_(metric), stiffening_(stiffening), gradient_(gradient) {
    for (const SecantPairs::Pair &pair : pairs.all()) {
      Vector expected;
      multiply_all(pair.move, expected);
      const double bend = dot(pair.move, expected);
      if (!(bend > 0 && bend < kInfinity)) continue;
      columns_.push_back({std::move(expected), -1 / bend});
      columns_.push_back({pair.change, 1 / pair.bend});
    }
  }

  [[nodiscard]] Vector diagonal() const {
    constexpr double kLeastShare = 1e-12;  // of M's: less is what cancellation has left
    Vector diagonal = metric_.diagonal();
    scale(diagonal, stiffening_);
    for (Index j = 0; j < length(diagonal); ++j) {
      const double first = diagonal[j];
      for (const Column &column : columns_) diagonal[j] += column.weight * square(column.values[j]);
      diagonal[j] = std::max(diagonal[j], kLeastShare * first);
    }
    return diagonal;
  }

  [[nodiscard]] double gradient(Index j) const {
    double sum = gradient_[j];
    for (const Column &column : columns_) sum += column.moved * column.values[j];
    return sum;
  }

  void move(Index j, double change) {
    metric_.add_column(j, stiffening_ * change, gradient_);
    for (Column &column : columns_) column.moved += column.weight * column.values[j] * change;
  }

  double bend(const Vector &direction) {
    multiply_all(direction, product_);
    return dot(direction, product_);
  }

  void advance(double step) { add_scaled(step, product_, gradient_); }

  void multiply(const Buffer<Index> &support, const Vector &v, Vector &out) {
    spread_.assign(gradient_.size(), 0);
    for (Index s = 0; s < length(support); ++s) spread_[support[s]] = v[s];
    multiply_all(spread_, product_);
    for (Index s = 0; s < length(support); ++s) out[s] = product_[support[s]];
  }

  static bool exhausted() { return false; }
  Context &context() { return problem_.context(); }
  [[nodiscard]] const Kernels &kernels() const { return problem_.kernels(); }

 private:
  struct Column {
    Vector values;
    double weight;
    double moved = 0;  // weight * values . (the move so far)
  };

  void multiply_all(const Vector &v, Vector &out) const {
    metric_.multiply(v, out);
    scale(out, stiffening_);
    for (const Column &column : columns_)
      add_scaled(column.weight * dot(column.values, v), column.values, out);
  }

  SumProblem &problem_;
  const SampledMetric &metric_;
  double stiffening_;
  Vector gradient_;  // of the model, but for the columns' part
  std::vector<Column> columns_;
  Vector spread_, product_;
};

}  // namespace

void find_proximal_step(SumProblem &problem, const SampledMetric &metric, double stiffening,
                        const SecantPairs &pairs, const Snapshot &at, Vector &step) {
  // Sweeps cost no passes. A whole metric is worth solving well, and a diagonal one is not.
  const double accuracy = metric.whole() ? 1e-6 : 1e-2;
  const Index most_sweeps = metric.whole() ? 1000 : 50;
  UpdatedModel model(problem, metric, stiffening, pairs, at.gradient);
  const Vector diagonal = model.diagonal();
  step = at.x;
  LassoSolver(model, diagonal, problem.penalty(), step).solve(accuracy, most_sweeps);
  add_scaled(-1, at.x, step);
}

}  // namespace vrs
