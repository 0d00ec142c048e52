#include "methods/shared/dense_metric.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// More than a fit takes between refreshes, except with many classes (multinomial-fashion).
constexpr Index kMostSecants = 24;

}  // namespace

double DenseMetric::bytes_for(const Shape &shape) {
  return (shape.outputs + 2) * Triangle::bytes_for(static_cast<Index>(shape.cols)) +
         8 * (2 * kMostSecants + 4) * (shape.cols + 1) * shape.outputs;
}

void add_penalty_to(LinearProblem &problem, SplitHessian &block, Index output, double noise_factor,
                    bool hold_unseen) {
  constexpr double kNoCurvature = 1e-280;
  const Index cols = problem.cols();
  const Penalty &penalty = problem.penalty();
  for (Index i = 0; i < cols; ++i) {
    const Index coordinate = i * problem.outputs() + output;
    double *row = block.scatter.row(i);
    double noise = block.noise[i];
    if (!problem.has_intercept()) {
      problem.kernels().add_scaled(block.total * block.means[i], &block.means[i], row + i,
                                   cols - i);
      noise += HessianTable::kDoubleNoise / 10 * row[i];
    }
    row[i] = std::max(row[i], 0.0) + noise_factor * noise + penalty.l2_at(coordinate);
    if (row[i] < kNoCurvature)
      row[i] = penalty.free_at(coordinate) ? kHeldCurvature : kLooseCurvature;
    // A column whose rows have all reached a flat keeps only the rounding errors of their removal.
    // Dividing by those would send it far along that flat as soon as a row came back.
    if (problem.loss().has_flats() && penalty.free_at(coordinate)) {
      const double whole = block.total * square(problem.columns().sizes()[i]);
      if (row[i] + block.total * square(block.means[i]) < HessianTable::kFloatNoise * whole)
        row[i] = whole;
    }
    if ((hold_unseen && noise == 0) || !problem.movable(coordinate)) row[i] = kHeldCurvature;
  }
}

void DenseMetric::forget_secants() {
  secants_.clear();
  secant_count_ = 0;
}

// Each vector is L^-T times random signs, where L L^T is the metric; several outputs are averaged.
Vector DenseMetric::sketch(Random &random) {
  constexpr Index kWidth = HessianTable::kSketchWidth;
  constexpr double kSketchJitter = 1e-4;  // an unfactored metric may be singular
  constexpr double kUnseenLeverage = 1e30;
  const Index cols = problem_.cols();
  const double share = 1 / std::sqrt(static_cast<double>(kWidth * problem_.outputs()));
  const auto sign = [&] { return (random.next() & 1U) != 0 ? share : -share; };
  Vector sketch((cols + 1) * kWidth + 1, 0);
  for (const SplitHessian &block : blocks_) {
    Triangle copy;
    if (!factored_) {
      copy = block.scatter;
      for (Index j = 0; j < cols; ++j) copy.row(j)[j] *= 1 + kSketchJitter;
      if (!factor_cholesky(problem_.context(), problem_.kernels(), copy)) continue;
    }
    const Triangle &factor = factored_ ? block.scatter : copy;
    for (Index k = 0; k < kWidth; ++k) {
      reduced_.resize(cols);
      std::generate(reduced_.begin(), reduced_.end(), sign);
      problem_.kernels().solve_transposed(factor.row(0), cols, factor.stride(), reduced_.data());
      if (problem_.has_intercept())
        sketch[cols * kWidth + k] += sign() / std::sqrt(block.total) - dot(block.means, reduced_);
      for (Index j = 0; j < cols; ++j) {
        // A row with a column that the metric has not seen must be in the next sample.
        const bool unseen = block.noise[j] == 0 && square(factor.row(j)[j]) > kHeldCurvature / 2;
        sketch[j * kWidth + k] += unseen ? sign() * kUnseenLeverage : reduced_[j];
      }
    }
    sketch.back() +=
        static_cast<double>(cols + 1) / block.total / static_cast<double>(problem_.outputs());
  }
  return sketch;
}

// Updates can leave the table indefinite by more than its noise. If a few times more does not mend
// that, the last attempt gives up the columns at fault.
void DenseMetric::factor(HessianTable &table, Index output, bool hold_unseen) {
  constexpr double kNoiseGrowth = 30;
  constexpr double kMostNoise = 1e5;
  SplitHessian &block = blocks_[output];
  for (double noise = 1;; noise *= kNoiseGrowth) {
    table.read(output, block);
    add_penalty_to(problem_, block, output, noise, hold_unseen);
    if (noise >= kMostNoise) break;
    if (factor_cholesky(problem_.context(), problem_.kernels(), block.scatter)) return;
  }
  Vector floors(problem_.cols());
  for (Index j = 0; j < length(floors); ++j)
    floors[j] = HessianTable::kDoubleNoise * block.scatter.at(j, j);
  factor_above(problem_.context(), problem_.kernels(), block.scatter, floors);
}

void DenseMetric::rebuild(HessianTable &table, bool hold_unseen, bool kept) {
  factored_ = problem_.penalty().smooth();
  l2_ = problem_.penalty().l2();
  for (Index k = 0; factored_ && k < problem_.outputs(); ++k) factor(table, k, hold_unseen);
  if (factored_) return;
  forget_secants();
  lasso_.reset(kept);
  table.read(0, blocks_[0]);
  add_penalty_to(problem_, blocks_[0], 0, 1, hold_unseen);
  blocks_[0].scatter.mirror();
}

bool DenseMetric::suits_penalty() const {
  return !factored_ && !problem_.penalty().smooth() && problem_.penalty().l2() == l2_;
}

void DenseMetric::reduce_gradient(const Vector &gradient, Index output, Vector &out) const {
  const Index outputs = problem_.outputs();
  const double pull = gradient[problem_.cols() * outputs + output];
  out.resize(problem_.cols());
  for (Index j = 0; j < length(out); ++j) {
    out[j] = blocks_[output].gradient(j, gradient[j * outputs + output], pull);
  }
}

void DenseMetric::expand_step(const Vector &reduced, const Vector &gradient, double sign,
                              Index output, Vector &out) const {
  const Index outputs = problem_.outputs();
  const Index last = problem_.cols() * outputs + output;
  const SplitHessian &block = blocks_[output];
  for (Index j = 0; j < length(reduced); ++j) out[j * outputs + output] = reduced[j];
  out[last] = problem_.has_intercept()
                  ? block.intercept_move(sign * gradient[last], dot(block.means, reduced))
                  : 0;
}

// A block for each class cannot know that a common shift is free, so steps are kept clear of one.
void DenseMetric::solve(const Vector &in, Vector &out) {
  centred_ = in;
  remove_common_shift(centred_.data(), length(in), problem_.outputs());
  out.resize(in.size());
  for (Index k = 0; k < problem_.outputs(); ++k) {
    reduce_gradient(centred_, k, reduced_);
    solve_cholesky(problem_.kernels(), blocks_[k].scatter, reduced_.data());
    expand_step(reduced_, centred_, 1, k, out);
  }
  problem_.keep_still(out);
  remove_common_shift(out.data(), length(in), problem_.outputs());
  // With equal classes, a block has only (K - 1) / K of the curvature that is left.
  if (const auto outputs = static_cast<double>(problem_.outputs()); outputs > 1) {
    scale(out, (outputs - 1) / outputs);
  }
}

void DenseMetric::add_secant(const Snapshot &from, const Snapshot &to) {
  Secant secant{};
  combine(to.x, -1, from.x, secant.move);
  combine(to.gradient, -1, from.gradient, secant.change);
  secant.inverse_curvature = 1 / dot(secant.move, secant.change);
  constexpr double kNoise = 1e-20;  // below this share of the objective, a secant misleads
  if (!(secant.inverse_curvature > 0 &&
        secant.inverse_curvature * kNoise * std::abs(to.objective) < 1))
    return;
  ++secant_count_;
  if (!factored_) {
    reduce_gradient(secant.change, 0, reduced_);
    lasso_.learn(secant.move, reduced_);
    return;
  }
  if (length(secants_) == kMostSecants) secants_.erase(secants_.begin());
  secants_.push_back(std::move(secant));
}

// The two-loop recursion of L-BFGS, around the factored Hessian.
void DenseMetric::step(const Snapshot &at, double accuracy, Vector &direction) {
  if (!factored_) {
    lasso_step(at, accuracy, direction);
    return;
  }
  work_ = at.gradient;
  scale(work_, -1);
  for (auto secant = secants_.rbegin(); secant != secants_.rend(); ++secant) {
    secant->share = secant->inverse_curvature * dot(secant->move, work_);
    add_scaled(-secant->share, secant->change, work_);
  }
  solve(work_, direction);
  for (const Secant &secant : secants_) {
    const double excess = secant.inverse_curvature * dot(secant.change, direction);
    add_scaled(secant.share - excess, secant.move, direction);
  }
}

void DenseMetric::plain_step(const Snapshot &at, Vector &direction) {
  reduce_gradient(at.gradient, 0, reduced_);
  work_ = lasso_.plain_step(problem_.penalty(), at.x, reduced_);
  direction.resize(problem_.dimension());
  expand_step(work_, at.gradient, -1, 0, direction);
}

void DenseMetric::lasso_step(const Snapshot &at, double accuracy, Vector &direction) {
  reduce_gradient(at.gradient, 0, reduced_);
  work_ = lasso_.step(problem_.penalty(), at.x, reduced_, accuracy);
  direction.resize(problem_.dimension());
  expand_step(work_, at.gradient, -1, 0, direction);
}

}  // namespace vrs
