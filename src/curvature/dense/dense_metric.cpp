#include "curvature/dense/dense_metric.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/vectors.hpp"
#include "curvature/split/hessian_factor.hpp"

namespace vrs {

DenseMetric::DenseMetric(LinearProblem &problem, Index seed)
    : problem_(problem),
      random_(seed),
      table_(problem, seed),
      blocks_(problem.outputs()),
      lasso_(problem.context(), problem.kernels(), blocks_[0].scatter) {}

double DenseMetric::bytes_for(const Shape &shape) {
  return (shape.outputs + 2) * Triangle::bytes_for(static_cast<Index>(shape.cols)) +
         8 * (2 * kMostSecants + 4) * (shape.cols + 1) * shape.outputs;
}

void DenseMetric::begin_fit(bool kept) {
  const Penalty &penalty = problem_.penalty();
  ready_ = ready_ && !factored_ && !penalty.smooth() && penalty.l2() == l2_ && kept == kept_;
  kept_ = kept;
  if (!ready_) forget_secants();
}

void DenseMetric::form_from_sample(const MarginHessian &rows, double count, double slack) {
  constexpr double kGrowthForNewLeverages = 1.5;  // a larger sample deserves better ones
  const bool sampling = count < problem_.shape().rows;
  const bool wants_leverages = !table_.has_leverages() || count > kGrowthForNewLeverages * sampled_;
  if (sampling && ready_ && wants_leverages) table_.estimate_leverages(sketch());
  ready_ = false;  // in case of an interruption
  blind_ = sampling && !table_.has_leverages();
  sampled_ = count;
  // With equal classes, a block has only (K - 1) / K of the curvature across the flat direction.
  step_share_ = rows.flat_across_outputs() ? 1 - 1 / problem_.shape().outputs : 1;
  Vector scratch;
  table_.update(rows.diagonal(scratch), count, slack);
  rows_ = std::make_unique<MarginHessian>(table_.curvatures(0), 1);
  rebuild(problem_.outputs(), [&](Index output, DenseBlock &block) { table_.read(output, block); });
}

void DenseMetric::form_whole(const MarginHessian &rows) {
  ready_ = blind_ = false;
  step_share_ = 1;
  problem_.context().spend_passes(1);
  const Triangle whole = HessianFactor::form_whole({problem_.passes(), rows, problem_.penalty()});
  rows_ = kept_ ? rows.copy() : nullptr;
  rebuild(1, [&](Index /*number*/, DenseBlock &block) {
    block.eliminate(whole, problem_.outputs(), DenseBlock::kDoubleNoise);
  });
}

void DenseMetric::rebuild(Index blocks, const Read &read) {
  blocks_in_use_ = blocks;
  factored_ = problem_.penalty().smooth();
  l2_ = problem_.penalty().l2();
  if (factored_) {
    for (Index number = 0; number < blocks; ++number) read(number, blocks_[number]);
    const Vector least_noise = noise_across_blocks();
    for (Index number = 0; number < blocks; ++number) factor(number, read, least_noise);
  } else {
    forget_secants();
    lasso_.reset(kept_);
    read(0, blocks_[0]);
    blocks_[0].add_penalty(problem_, 0, 1, blind_);
    blocks_[0].scatter.mirror();
  }
  ready_ = true;
}

// Removing the flat part gives each output the rounding errors of the others' gradients. A
// separated class has far less curvature than that, and dividing by it would give a step of any
// size.
Vector DenseMetric::noise_across_blocks() const {
  Vector noise(blocks_[0].scatter.size(), 0);
  for (Index number = 0; number < blocks_in_use_; ++number) {
    for (Index j = 0; j < length(noise); ++j)
      noise[j] = std::max(noise[j], kEpsilon * blocks_[number].scatter.at(j, j));
  }
  return noise;
}

// Updates can leave the table indefinite by more than its noise. If a few times more does not mend
// that, the last attempt gives up the columns at fault.
void DenseMetric::factor(Index number, const Read &read, const Vector &least_noise) {
  constexpr double kNoiseGrowth = 30;
  constexpr double kMostNoise = 1e5;
  DenseBlock &block = blocks_[number];
  for (double noise = 1;; noise *= kNoiseGrowth) {
    for (Index j = 0; j < length(least_noise); ++j) {
      const bool seen = block.noise[j] > 0;
      if (seen) block.noise[j] = std::max(block.noise[j], least_noise[j]);
    }
    block.add_penalty(problem_, number, noise, blind_);
    if (noise >= kMostNoise) break;
    if (factor_cholesky(problem_.context(), problem_.kernels(), block.scatter)) return;
    read(number, block);
  }
  Vector floors(block.scatter.size());
  for (Index j = 0; j < length(floors); ++j)
    floors[j] = DenseBlock::kDoubleNoise * block.scatter.at(j, j);
  factor_above(problem_.context(), problem_.kernels(), block.scatter, floors);
}

// What HessianTable::estimate_leverages takes.
// Each vector is L^-T times random signs, where L L^T is the metric; several outputs are averaged.
Vector DenseMetric::sketch() {
  constexpr Index kWidth = HessianTable::kSketchWidth;
  constexpr double kSketchJitter = 1e-4;  // an unfactored metric may be singular
  constexpr double kUnseenLeverage = 1e30;
  const Index cols = problem_.cols();
  const double share = 1 / std::sqrt(static_cast<double>(kWidth * problem_.outputs()));
  const auto sign = [&] { return (random_.next() & 1U) != 0 ? share : -share; };
  Vector sketch((cols + 1) * kWidth + 1, 0);
  for (const DenseBlock &block : blocks_) {
    const auto &[means, total] = block.centrings[0];
    Triangle copy;
    if (!factored_) {
      copy = block.scatter;
      for (Index j = 0; j < cols; ++j) copy.row(j)[j] *= 1 + kSketchJitter;
      if (!factor_cholesky(problem_.context(), problem_.kernels(), copy)) continue;
    }
    const Triangle &factor = factored_ ? block.scatter : copy;
    for (Index k = 0; k < kWidth; ++k) {
      Vector draw(cols);
      std::generate(draw.begin(), draw.end(), sign);
      problem_.kernels().solve_transposed(factor.row(0), cols, factor.stride(), draw.data());
      if (problem_.has_intercept())
        sketch[cols * kWidth + k] += sign() / std::sqrt(total) - dot(means, draw);
      for (Index j = 0; j < cols; ++j) {
        // A row with a column that the metric has not seen must be in the next sample.
        const bool unseen = block.noise[j] == 0 && square(factor.row(j)[j]) > kHeldCurvature / 2;
        sketch[j * kWidth + k] += unseen ? sign() * kUnseenLeverage : draw[j];
      }
    }
    sketch.back() +=
        static_cast<double>(cols + 1) / total / static_cast<double>(problem_.outputs());
  }
  return sketch;
}

// Blocks apart cannot know where the loss is flat across outputs, so steps are kept clear of that.
void DenseMetric::solve(Vector &values) {
  const Index stride = blocks_in_use_;
  problem_.remove_flat_part(values.data(), length(values));
  Vector own(values.size() / stride);
  for (Index k = 0; k < stride; ++k) {
    for (Index j = 0; j < length(own); ++j) own[j] = values[j * stride + k];
    blocks_[k].reduce(own);
    solve_cholesky(problem_.kernels(), blocks_[k].scatter, own.data());
    blocks_[k].expand(own);
    for (Index j = 0; j < length(own); ++j) values[j * stride + k] = own[j];
  }
  problem_.keep_still(values);
  problem_.remove_flat_part(values.data(), length(values));
  scale(values, step_share_);
}

void DenseMetric::forget_secants() {
  secants_.forget();
  has_secants_ = false;
}

void DenseMetric::add_secant(const Snapshot &from, const Snapshot &to) {
  constexpr double kNoise = 1e-20;  // below this share of the objective, a secant misleads
  SecantPairs::Pair pair(from.x, from.gradient, to.x, to.gradient);
  if (!(std::isnormal(pair.bend) && pair.bend > kNoise * std::abs(to.objective))) return;
  has_secants_ = true;
  if (factored_) return secants_.remember(std::move(pair));
  blocks_[0].reduce(pair.change);
  lasso_.learn(std::move(pair));
}

void DenseMetric::expand_step(const Vector &reduced, Vector &direction) const {
  for (Index j = length(direction); j < length(reduced); ++j) direction.push_back(-reduced[j]);
  blocks_[0].expand(direction);
  problem_.keep_still(direction);
}

void DenseMetric::step(const Snapshot &at, double accuracy, Vector &direction) {
  if (factored_) {
    secants_.solve([this](Vector &values) { solve(values); }, direction = at.gradient);
    return scale(direction, -1);
  }
  Vector reduced = at.gradient;
  blocks_[0].reduce(reduced);
  direction = lasso_.step(problem_.penalty(), at.x, reduced, accuracy);
  expand_step(reduced, direction);
  problem_.fix_flat_part(at.x, direction);
}

void DenseMetric::plain_step(const Snapshot &at, Vector &direction) {
  Vector reduced = at.gradient;
  blocks_[0].reduce(reduced);
  direction = lasso_.plain_step(problem_.penalty(), at.x, reduced);
  expand_step(reduced, direction);
}

}  // namespace vrs
