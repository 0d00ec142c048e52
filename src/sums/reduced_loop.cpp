#include "sums/reduced_loop.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

ReducedLoop::ReducedLoop(SumProblem &problem, const SampledMetric &metric, Index batch,
                         std::uint64_t seed)
    : problem_(problem),
      metric_(metric),
      batch_(batch),
      place_(Random(seed).below(problem.terms())),
      variance_(static_cast<double>(problem.dimension())) {}

ReducedLoop::Size ReducedLoop::plan() const {
  constexpr double kLeastBatch = 16;  // hides the call of an interpreter
  constexpr double kFewestSteps = 8;
  constexpr double kStepsWhenWhole = 32;  // they only average, so more would gain nothing
  constexpr double kOverSample = 2;       // fewer draws than so many samples add little to one
  // A step costs O(dimension). Smaller batches than this share of the coordinates save passes on
  // wide sparse sums, and lose time.
  constexpr double kCoveredShare = 0.5;
  const auto terms = static_cast<double>(problem_.terms());
  double draws = terms / 2;
  double batch = kCoveredShare * static_cast<double>(problem_.dimension()) / metric_.width();
  if (metric_.whole()) {
    // N draws divide the excess by N / variance, for 1 + 2 N / n passes. This N is near the best.
    draws = terms / std::max(std::log(terms / variance_), 2.0);
    if (draws < kOverSample * metric_.terms()) return {};
    batch = draws / kStepsWhenWhole;
  }
  batch = batch_ > 1 ? static_cast<double>(batch_) : std::ceil(std::max(batch, kLeastBatch));
  const double affordable = (problem_.context().passes_left() - 2) * terms / 2;
  const double steps = std::floor(std::min(draws, affordable) / batch);
  if (steps < kFewestSteps) return {};
  return {static_cast<Index>(steps), static_cast<Index>(batch)};
}

void ReducedLoop::find_change(const Snapshot &at, const Vector &r, Index batch) {
  problem_.context().spend_passes(problem_.passes_for(2 * batch));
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
  constexpr double kBoldness = 0.6;  // the step, as a share of the 1 / L that the batches meet
  // The steps that are left out of the mean. Under a whole metric the first r is already close.
  const Index skipped = metric_.whole() ? size.steps / 10 : size.steps / 2;
  const double longest = metric_.whole() ? kBoldness * first_step : kInfinity;
  // L is measured over about a quarter of the loop.
  const double memory = 1 - 1 / std::max(4.0, static_cast<double>(size.steps) / 4);

  Vector pull = q;
  metric_.solve(pull);
  Vector r = pull;
  scale(r, first_step);
  Vector mean(q.size(), 0);
  Vector scaled;
  Secants recent;
  Secants all;
  for (Index k = 0; k < size.steps; ++k) {
    find_change(at, r, size.batch);
    metric_.solve(scaled = change_);
    const Secants met{dot(change_, r), dot(change_, scaled)};
    if (!std::isfinite(met.variation)) return false;
    recent = {memory * recent.alignment + met.alignment, memory * recent.variation + met.variation};
    all = {all.alignment + met.alignment, all.variation + met.variation};
    const double bold = kBoldness * recent.alignment / recent.variation;
    const double step = std::min(bold > 0 && bold < kInfinity ? bold : first_step, longest);
    for (Index j = 0; j < length(r); ++j) r[j] += step * (pull[j] - scaled[j]);
    if (k >= skipped) add_scaled(1, r, mean);
  }
  scale(mean, 1 / static_cast<double>(size.steps - skipped));
  const double slope = dot(mean, q);
  if (!(slope > 0 && slope < kInfinity)) return false;
  // A batch meets the curvature of the whole sum, which is q.M^-1 q / q.r, plus variance / batch.
  const double excess = all.variation / all.alignment - dot(q, pull) / slope;
  if (excess > 0) variance_ = std::max(static_cast<double>(size.batch) * excess * first_step, 1.0);
  q = std::move(mean);
  return true;
}

}  // namespace vrs
