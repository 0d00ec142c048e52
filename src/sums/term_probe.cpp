#include "sums/term_probe.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// A move changes the steepest term by this share of the level, and a coordinate by at least this
// share of itself. Longer moves blur the curvature; shorter ones are lost in rounding.
constexpr double kProbeReach = 1e-5;
constexpr double kLeastProbeShare = 1e-8;
// What is left of a term's curvature below this share may be the error of the differences.
constexpr double kNegligibleBend = 1e-3;

}  // namespace

TermProbe::TermProbe(SumProblem &problem, const Snapshot &at, Index most_factors,
                     std::uint64_t seed)
    : problem_(problem),
      at_(at),
      level_(problem.level(at)),
      most_factors_(most_factors),
      random_(seed),
      nearby_(at.x),
      whole_(at.x.size(), 0) {
  problem.steepness().resize(at.x.size(), 0);
}

Index TermProbe::probe(Run run) {
  gradients_ = factor_count_ = 0;
  squared_slope_ = bend_ = 0;
  find_support(run);
  exhausted_ = support_.empty();
  const Kernels &kernels = problem_.kernels();
  double bends = 0;
  bool found = !exhausted_ && find_local_change(run);
  if (found && spilled_) {
    widen_support(run);
    found = find_local_change(run);
  }
  for (; found; found = !exhausted_ && factor_count_ < most_factors_ && find_local_change(run)) {
    const Index size = length(support_);
    bends += dot(move_, change_);
    const bool first = factor_count_ == 0;
    if (first) {
      if (bends > 0) steepen(change_, 1 / std::sqrt(bends * level_));
      squared_slope_ = square(dot(move_, slopes_));
      bend_ = std::max(bends, 0.0);
    }
    for (Index k = 0; k < factor_count_; ++k) {
      const double *known = factor(k);
      kernels.add_scaled(-kernels.dot(known, move_.data(), size), known, change_.data(), size);
    }
    const double left = dot(move_, change_);
    exhausted_ =
        !(left > kNegligibleBend * std::abs(bends) / static_cast<double>(factor_count_ + 1));
    if (exhausted_) break;
    const bool rank_one = first && change_follows_gradient();
    exhausted_ = factor_count_ + 1 == size || rank_one;
    // The gradient has the same direction, without cancellation. A difference's errors would give
    // collinear coordinates a little curvature, and steps would run far along their null direction.
    if (const double share = left / dot(move_, slopes_); rank_one && std::isnormal(share)) {
      change_ = slopes_;
      scale(change_, share);
    }
    factors_.resize(++factor_count_ * size);
    const double inverse = 1 / std::sqrt(left);
    std::transform(change_.begin(), change_.end(), factors_.end() - size,
                   [&](double value) { return inverse * value; });
  }
  return gradients_;
}

void TermProbe::evaluate(const Vector &x, Run run) {
  problem_.add_run(x, run, whole_);
  gradients_ += run.count;
}

void TermProbe::find_support(Run run) {
  evaluate(at_.x, run);
  support_.resize(whole_.size() + 1);
  Index size = 0;
  for (Index j = 0; j < length(whole_); ++j) {
    support_[size] = j;
    size += Index{whole_[j] != 0};
  }
  support_.resize(size);
  slopes_.resize(size);
  for (Index c = 0; c < size; ++c) slopes_[c] = std::exchange(whole_[support_[c]], 0);
  if (!all_finite(slopes_)) {
    support_.clear();
    slopes_.clear();
  }
  steepen(slopes_, 1 / level_);
}

// The gradient was 0 by chance in some coordinates, as it often is at a start of 0. A move in all
// of them shows which the terms depend on.
void TermProbe::widen_support(Run run) {
  Vector slopes(whole_.size(), 0);
  for (Index c = 0; c < length(support_); ++c) slopes[support_[c]] = slopes_[c];
  slopes_ = std::move(slopes);
  support_ = indices(length(whole_));
  find_change(run, 1);
  const auto idle = [&](Index j) { return slopes_[j] == 0 && change_[j] == 0; };
  support_.erase(std::remove_if(support_.begin(), support_.end(), idle), support_.end());
  for (Index c = 0; c < length(support_); ++c) slopes_[c] = slopes_[support_[c]];
  slopes_.resize(support_.size());
}

// Draws a move and finds the change over it. False if the move was as short as it can be.
bool TermProbe::find_change(Run run, double shortening) {
  const Index size = length(support_);
  const Vector &steepness = problem_.steepness();
  move_.resize(size);
  change_.resize(size);
  bool shortens = false;
  for (Index c = 0; c < size; ++c) {
    const Index j = support_[c];
    const double reach = shortening * kProbeReach / (steepness[j] > 0 ? steepness[j] : steepest_);
    const double least = kLeastProbeShare * std::abs(at_.x[j]);
    shortens = shortens || reach > least;
    const double draw = random_.uniform() - 0.5;
    const double size_of_move = reach < kInfinity ? std::max(reach, least) : least;
    nearby_[j] += (draw + std::copysign(0.5, draw)) * size_of_move;
    move_[c] = nearby_[j] - at_.x[j];
  }
  evaluate(nearby_, run);
  for (Index c = 0; c < size; ++c) {
    change_[c] = std::exchange(whole_[support_[c]], 0) - slopes_[c];
    nearby_[support_[c]] = at_.x[support_[c]];
  }
  spilled_ = sum_over(length(whole_), [&](Index j) { return std::abs(whole_[j]); }) != 0;
  if (spilled_) std::fill(whole_.begin(), whole_.end(), 0);
  return shortens;
}

// Repeats find_change() with shorter moves until the difference is local: small beside the
// gradient, or, where that is nearly 0, beside the level. False if it never is.
bool TermProbe::find_local_change(Run run) {
  constexpr double kLocalChange = 0.1;
  constexpr double kLocalBend = 100 * kProbeReach * kProbeReach;  // of the level, a coordinate
  constexpr double kShortening = 1e-3;                            // from outside the domain
  constexpr int kAttempts = 4;
  const Index size = length(support_);
  const auto weighed = [&](const Vector &values) {
    return sum_over(size, [&](Index c) { return std::abs(values[c] * move_[c]); });
  };
  double shortening = 1;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    const bool shortens = find_change(run, shortening);
    const double change = weighed(change_);
    if (!std::isfinite(change)) {
      shortening *= kShortening;
      continue;
    }
    if (!shortens || change <= kLocalChange * weighed(slopes_) ||
        change <= kLocalBend * static_cast<double>(size) * level_)
      return true;
    steepen(change_, 1 / std::sqrt(change * level_));
  }
  return false;
}

// Raises the steepness on the support to factor * |values|, which shortens later moves.
void TermProbe::steepen(const Vector &values, double factor) {
  Vector &steepness = problem_.steepness();
  steepest_ = 0;
  for (Index c = 0; c < length(support_); ++c) {
    double &seen = steepness[support_[c]];
    seen = std::max(seen, factor * std::abs(values[c]));
    steepest_ = std::max(steepest_, seen);
  }
}

// Whether y is parallel to the gradient. For a random move, that shows a Hessian of rank one.
bool TermProbe::change_follows_gradient() const {
  constexpr double kSquaredSine = 1e-8;
  double along = 0;
  double slopes = 0;
  double changes = 0;
  for (Index c = 0; c < length(support_); ++c) {
    const double slope = slopes_[c] * move_[c];
    const double change = change_[c] * move_[c];
    along += slope * change;
    slopes += square(slope);
    changes += square(change);
  }
  return along / slopes * along >= (1 - kSquaredSine) * changes;
}

}  // namespace vrs
