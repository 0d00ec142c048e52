#include "fit/condensed_rows.hpp"

#include "algebra/costs.hpp"
#include "algebra/vectors.hpp"
#include "curvature/dense/hessian_table.hpp"
#include "methods/driver/engine.hpp"

namespace vrs {
namespace {

// Of the columns and, last, the labels less the offsets.
struct Moments {
  Vector means;
  Triangle covariances;
  Vector sizes;  // the root mean square of what was summed for each variance
};

Moments find_moments(LinearProblem &problem) {
  const Index rows = problem.rows();
  const Index cols = problem.cols();
  const Responses &responses = problem.responses();
  // The caller's own weights, since sums of whole numbers are exact.
  Vector weights(rows, 1);
  if (responses.weights != nullptr) weights.assign(responses.weights, responses.weights + rows);
  HessianTable table(problem, 0);
  table.avoid_floats();
  table.update(weights, problem.shape().rows, 0);
  DenseBlock block;
  table.read(0, block);
  const Centring &centring = block.centrings[0];

  Moments moments{centring.means, Triangle(cols + 1), Vector(cols + 1)};
  const auto label = [&](Index i) {
    return responses.targets[i] - (responses.offsets != nullptr ? responses.offsets[i] : 0);
  };
  const auto mean_of = [&](const auto &term) {
    CompensatedSum sum;
    for (Index i = 0; i < rows; ++i) sum.add(problem.weight(i) * term(i));
    return sum.value();
  };
  const double mean = mean_of(label);
  moments.means.push_back(mean);
  for (Index i = 0; i < rows; ++i) weights[i] = problem.weight(i) * (label(i) - mean);
  Vector products;
  problem.passes().weighted_sum(weights.data(), products);
  for (Index j = 0; j < cols; ++j) {
    double *row = moments.covariances.row(j);
    for (Index k = j; k < cols; ++k) row[k] = block.scatter.row(j)[k] / centring.total;
    row[cols] = products[j] - centring.means[j] * products[cols];
    moments.sizes[j] = std::sqrt(block.noise[j] / DenseBlock::kDoubleNoise / centring.total);
  }
  moments.covariances.row(cols)[cols] = mean_of([&](Index i) { return square(label(i) - mean); });
  moments.sizes[cols] = std::sqrt(moments.covariances.row(cols)[cols]);
  return moments;
}

// With R^T R the covariances, returns the rows mean + sqrt(n) Q R, where the n x (n - 1) matrix Q
// has orthonormal columns that sum to 0. The last column becomes the labels.
Dataset rows_with(const Vector &means, const Triangle &factor) {
  const Index size = factor.size();
  const Index cols = size - 1;
  const double root = std::sqrt(static_cast<double>(size + 1));
  const double share = (1 - 1 / root) / static_cast<double>(size);
  Vector sums(size, 0);
  for (Index i = 0; i < size; ++i) {
    for (Index j = i; j < size; ++j) sums[j] += factor.row(i)[j];
  }
  Vector values((size + 1) * cols);
  Vector labels(size + 1);
  for (Index i = 0; i <= size; ++i) {
    for (Index j = 0; j < size; ++j) {
      const double deviation =
          i == size ? -sums[j] : root * ((j >= i ? factor.row(i)[j] : 0) - share * sums[j]);
      (j < cols ? values[i * cols + j] : labels[i]) = means[j] + deviation;
    }
  }
  Dataset data;
  data.matrix.rows = size + 1;
  data.matrix.cols = cols;
  data.matrix.stride = cols;
  data.largest = largest_magnitude(values);
  data.storage.doubles = std::move(values);
  data.matrix.values = data.storage.doubles.data();
  data.labels = std::move(labels);
  data.labelled = true;
  return data;
}

double bytes_for(const LinearProblem &problem) { return Triangle::bytes_for(problem.cols() + 2); }

}  // namespace

bool CondensedRows::pays(LinearProblem &problem) {
  constexpr double kPassesOfAPath = 200;
  if (!problem.loss().quadratic()) return false;
  const Costs costs(problem.shape());
  const auto cols = static_cast<double>(problem.cols());
  Context &context = problem.context();
  // There must be far fewer rows afterwards, and a pass over them must be cheaper.
  return cols >= 1 && cols < kLargestDenseSide / 2 && !context.collective().sharded() &&
         problem.shape().rows > 4 * cols + 100 && costs.pass > 2 * square(cols) &&
         2 * problem.shape().rows * costs.metric_row() + costs.factor <
             kPassesOfAPath * costs.pass &&
         2 * kNewton.bytes(profile_of(problem)) + 4 * bytes_for(problem) < context.memory_left();
}

CondensedRows::CondensedRows(LinearProblem &problem)
    : memory_(problem.context(), bytes_for(problem), "its condensed rows") {
  constexpr double kLargestError = 1e-11;
  const Moments moments = find_moments(problem);
  const Index size = moments.covariances.size();
  // Rounding errors grow as the root of a sum's length. Collinear columns need that much on the
  // diagonal, and now and then more.
  const double summed = problem.shape().rows / (problem.shape().dense ? 64 : 1);
  double jitter = kEpsilon * (8 + std::sqrt(summed + static_cast<double>(size)) / 4);
  for (; jitter < kLargestError; jitter *= 8) {
    Triangle factor = moments.covariances;
    for (Index j = 0; j < size; ++j) {
      factor.row(j)[j] =
          moments.sizes[j] > 0 ? factor.row(j)[j] + jitter * square(moments.sizes[j]) : 1;
    }
    if (!factor_cholesky(problem.context(), problem.kernels(), factor)) continue;
    error_ = 2 * jitter;
    for (Index j = 0; j < size; ++j) {
      if (moments.sizes[j] == 0) factor.row(j)[j] = 0;
      spreads_.push_back(moments.sizes[j] + std::abs(moments.means[j]) * 4 * kEpsilon / error_);
    }
    least_loss_ = square(factor.at(size - 1, size - 1)) / 2;
    data_ = rows_with(moments.means, factor);
    return;
  }
}

// Entry j of the gradient is off by at most error * spread_j * size, which costs that times
// |x_j - x*_j|. The penalty bounds the optimum x*, since it is below what the objective
// has above the least loss; a first bound limits the error of that.
double CondensedRows::doubt(const Penalty &penalty, const Vector &x, double objective) const {
  const double size = size_of(x);
  const double slack = error_ * square(spreads_.back() + penalty.farthest(spreads_, objective));
  const double level =
      std::clamp(objective - least_loss_ + slack + error_ * square(size), 0.0, objective);
  return error_ * size * (2 * size + penalty.farthest(spreads_, level));
}

double CondensedRows::objective_error(const Vector &x) const { return error_ * square(size_of(x)); }

double CondensedRows::size_of(const Vector &x) const {
  return spreads_.back() +
         sum_over(length(spreads_) - 1, [&](Index j) { return spreads_[j] * std::abs(x[j]); });
}

}  // namespace vrs
