#include "sums/proximal_step.hpp"

#include "algebra/vectors.hpp"
#include "subproblem/lasso_solver.hpp"

namespace vrs {
namespace {

// B = c M + sum_k sign_k w_k w_k', with two columns w for each pair, as a quadratic.
class UpdatedModel : public ColumnQuadratic {
 public:
  UpdatedModel(SumProblem &problem, const SampledMetric &metric, double scaling,
               const SecantPairs &pairs, const Snapshot &at)
      : ColumnQuadratic(problem.context(), problem.kernels(), at.x),
        metric_(metric),
        scaling_(scaling),
        gradient_(at.gradient) {
    for (const SecantPairs::Pair &pair : pairs.all()) {
      Vector expected;
      multiply_all(pair.move, expected);
      const double bend = dot(pair.move, expected);
      if (!(bend > 0 && bend < kInfinity)) continue;
      columns_.push_back({std::move(expected), -1 / bend});
      columns_.push_back({pair.change, 1 / pair.bend});
    }
    constexpr double kLeastShare = 1e-12;  // of M's: less is what cancellation has left
    diagonal = metric_.diagonal();
    scale(diagonal, scaling_);
    for (Index j = 0; j < length(diagonal); ++j) {
      const double first = diagonal[j];
      for (const Column &column : columns_) diagonal[j] += column.weight * square(column.values[j]);
      diagonal[j] = std::max(diagonal[j], kLeastShare * first);
    }
  }

  double gradient(Index j) override {
    double sum = gradient_[j];
    for (const Column &column : columns_) sum += column.moved * column.values[j];
    return sum;
  }

  void move(Index j, double change) override {
    metric_.add_column(j, scaling_ * change, gradient_);
    for (Column &column : columns_) column.moved += column.weight * column.values[j] * change;
  }

  double bend(const Vector &direction) override {
    multiply_all(direction, product_);
    return dot(direction, product_);
  }

  void advance(double step) override { add_scaled(step, product_, gradient_); }

  void find_block(const Buffer<Index> &places, Triangle &out) override {
    Vector unit(size(), 0);
    for (Index p = 0; p < out.size(); ++p) {
      unit[places[p]] = 1;
      multiply_all(unit, product_);
      unit[places[p]] = 0;
      for (Index q = p + 1; q < out.size(); ++q) out.row(p)[q] = product_[places[q]];
      context().poll();
    }
  }

 private:
  struct Column {
    Vector values;
    double weight;
    double moved = 0;  // weight * values . (the move so far)
  };

  void multiply_all(const Vector &v, Vector &out) const {
    metric_.multiply(v, out);
    scale(out, scaling_);
    for (const Column &column : columns_)
      add_scaled(column.weight * dot(column.values, v), column.values, out);
  }

  const SampledMetric &metric_;
  double scaling_;
  Vector gradient_;  // of the model, but for the columns' part
  std::vector<Column> columns_;
  Vector product_;
};

}  // namespace

void find_proximal_step(SumProblem &problem, const SampledMetric &metric, double scaling,
                        const SecantPairs &pairs, const Snapshot &at, Vector &step) {
  // Sweeps cost no passes. A whole metric is worth solving well, and a diagonal one is not.
  const double accuracy = metric.whole() ? 1e-6 : 1e-2;
  const Index most_sweeps = metric.whole() ? 1000 : 50;
  UpdatedModel model(problem, metric, scaling, pairs, at);
  minimise(model, problem.penalty(), accuracy, most_sweeps);
  combine(model.point, -1, at.x, step);
}

}  // namespace vrs
