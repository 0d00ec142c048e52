#include "sums/sampling_policy.hpp"

namespace vrs {
namespace {

// A step that the search cut below this shows that the metric understates some curvature.
constexpr double kCutStep = 0.5;

}  // namespace

void SamplingPolicy::restart(const Snapshot &start) {
  // With m terms of rank one, at two gradients each, a step leaves about d / m of the excess.
  constexpr double kGradientsForCoordinate = 40;
  constexpr double kLeastGradients = 400;
  // With damping c / F, the first step can promise at most F / (2 c), however flat the terms are.
  constexpr double kFirstDamping = 0.2;
  budget_ = std::max(kGradientsForCoordinate * static_cast<double>(problem_.dimension()),
                     kLeastGradients);
  damping_ = kFirstDamping / problem_.level(start);
  expire();
}

void SamplingPolicy::enlarge() {
  constexpr double kGrowth = 3;  // less wastes passes on samples that are still too small
  budget_ *= kGrowth;
}

void SamplingPolicy::take_all_terms() {
  if (metric_.terms() < static_cast<double>(problem_.terms())) expire();
  budget_ = kInfinity;
}

double SamplingPolicy::affordable(Index population) const {
  return std::min(budget_, most_gradients(population));
}

double SamplingPolicy::gradients(const Snapshot &at, Index population, double decrement) const {
  // A diagonal needs a few sightings of each coordinate, and rare ones are the rule.
  constexpr double kPassesForDiagonal = 0.5;
  constexpr double kLeastForDiagonal = 512;
  if (!metric_.whole())
    return std::max(kPassesForDiagonal * static_cast<double>(population), kLeastForDiagonal);
  // Far from the minimum, the next step outdates the metric, so a rougher one will do.
  constexpr double kFar = 0.02;
  constexpr double kRoughShare = 0.4;
  const bool far = population == problem_.terms() && decrement > kFar * bending_scale(at);
  return std::min(affordable(population), (far ? kRoughShare : 1) * budget_);
}

void SamplingPolicy::sampled(const Snapshot &at) {
  refresh_.note_refresh();
  passes_then_ = passes_reviewed_ = problem_.context().passes();
  objective_then_ = at.objective;
  steps_since_ = 0;
}

// As in Levenberg and Marquardt's method.
void SamplingPolicy::adapt_damping(const Snapshot &at, double length) {
  constexpr double kChange = 4;            // the most in one step
  constexpr double kLeastAfterCut = 0.01;  // over the objective
  if (length >= kCutStep) {
    damping_ /= kChange;
    return;
  }
  const double raised =
      std::max(damping_, kLeastAfterCut / std::abs(at.objective)) * std::min(1 / length, kChange);
  if (std::isfinite(raised)) damping_ = raised;
}

void SamplingPolicy::review(const Snapshot &at, Index population, double length, double rate,
                            double ending) {
  constexpr double kNear = 0.01;       // of the bending scale: the curvature is as it was sampled
  constexpr double kBestRate = 0.001;  // of a step with a fresh metric, near the minimum
  constexpr double kSlowRate = 0.015;
  // RefreshPolicy takes a new Hessian to end all waste, but a new sample has its own error. So its
  // cost is weighed: less if it should be better than the last, more if it is only another draw.
  constexpr double kBetterSample = 2.5;
  constexpr double kLikeSample = 8;
  constexpr double kCheapPasses = 0.1;  // such a sample is taken whenever the curvature has changed
  constexpr double kDiagonalWait = 1.4;  // in samples' costs

  const bool fresh = steps_since_++ == 0;
  const double passes = problem_.context().passes();
  const double cost = metric_.gradients() / static_cast<double>(problem_.terms());
  adapt_damping(at, length);
  if (!metric_.whole()) {
    // Its rate is always slow, so it is sampled each time that the passes have doubled.
    if (passes > 2 * passes_then_ + kDiagonalWait * cost) expire();
    return;
  }
  const bool cut = length < kCutStep;
  const bool near = objective_then_ - at.objective < kNear * bending_scale(at);
  // A fresh metric that fails, though the curvature has not changed, had too small a sample.
  const bool partial = metric_.terms() < static_cast<double>(population);
  if (fresh && partial && (cut || (near && rate > kSlowRate))) enlarge();

  refresh_.note_step(passes - std::exchange(passes_reviewed_, passes), cut ? 1 : rate, kBestRate);
  const bool better = !near || (partial && metric_.gradients() < affordable(population));
  const bool worthwhile =
      refresh_.due((better ? kBetterSample : kLikeSample) * cost) || (!near && cost < kCheapPasses);
  // At this rate, the fit may end before a sample would have paid for itself.
  const bool ends_sooner = std::pow(std::min(rate, 1.0), cost + 1) < ending;
  if (worthwhile && !ends_sooner) expire();
}

}  // namespace vrs
