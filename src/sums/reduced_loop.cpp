#include "sums/reduced_loop.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

ReducedLoop::ReducedLoop(SumProblem &problem, const SampledMetric &metric, Index batch,
                         std::uint64_t seed)
    : problem_(problem),
      metric_(metric),
      batch_(batch),
      place_(Random(seed).below(problem.terms())) {}

ReducedLoop::Size ReducedLoop::plan() const {
  constexpr double kLeastBatch = 16;  // hides the call of an interpreter
  constexpr double kFewestSteps = 8;
  constexpr double kStepsWhenWhole = 32;  // they only average, so more would gain nothing
  constexpr double kOverSample = 2;  // the draws must outnumber the metric's sample so many times
  // A step costs O(dimension). Smaller batches than this share of the coordinates save passes on
  // wide sparse sums, and lose time.
  constexpr double kCoveredShare = 0.5;
  const auto terms = static_cast<double>(problem_.terms());
  const auto dimension = static_cast<double>(problem_.dimension());
  double draws = terms / 2;
  double batch = kCoveredShare * dimension / metric_.width();
  if (metric_.whole()) {
    // N draws divide the excess by about N / d, for 1 + 2 N / n passes. This N is near the best.
    draws = terms / std::max(std::log(terms / dimension), 2.0);
    if (draws < kOverSample * metric_.terms()) return {};
    batch = draws / kStepsWhenWhole;
  }
  batch = batch_ > 1 ? static_cast<double>(batch_) : std::ceil(std::max(batch, kLeastBatch));
  const double affordable = (problem_.context().passes_left() - 2) * terms / 2;
  const double steps = std::floor(std::min(draws, affordable) / batch);
  if (steps < kFewestSteps) return {};
  return {static_cast<Index>(steps), static_cast<Index>(batch)};
}

// Sets change_ to y, for the next batch.
void ReducedLoop::find_change(const Snapshot &at, const Vector &r, Index batch) {
  const Run run{place_, batch, problem_.terms()};
  place_ = (place_ + batch) % problem_.terms();
  combine(at.x, -1, r, point_);
  change_.assign(r.size(), 0);
  problem_.add_run(point_, run, change_);
  scale(change_, -1);
  problem_.add_run(at.x, run, change_);
  scale(change_, 1 / static_cast<double>(batch));
  problem_.penalty().add_l2_gradient(r, change_);
}

bool ReducedLoop::solve(const Snapshot &at, Size size, double first_step, Vector &q) {
  constexpr double kStepShare = 0.6;  // of the batches' estimate of 1 / L
  // The steps that are left out of the mean. Under a whole metric the first r is already close.
  const Index skipped = metric_.whole() ? size.steps / 10 : size.steps / 2;

  Vector scaled_q = q;
  metric_.solve(scaled_q);
  Vector r = scaled_q;
  scale(r, first_step);
  Vector mean(q.size(), 0);
  Vector scaled_y;
  Secants secants;
  for (Index k = 0; k < size.steps; ++k) {
    find_change(at, r, size.batch);
    metric_.solve(scaled_y = change_);
    secants.alignment += dot(change_, r);
    secants.variation += dot(change_, scaled_y);
    if (!std::isfinite(secants.variation)) return false;
    const double estimate = kStepShare * secants.alignment / secants.variation;
    const double step = estimate > 0 && estimate < kInfinity ? estimate : first_step;
    for (Index j = 0; j < length(r); ++j) r[j] += step * (scaled_q[j] - scaled_y[j]);
    if (k >= skipped) add_scaled(1, r, mean);
  }
  scale(mean, 1 / static_cast<double>(size.steps - skipped));
  const double slope = dot(mean, q);
  if (!(slope > 0 && slope < kInfinity)) return false;
  q = std::move(mean);
  return true;
}

}  // namespace vrs
