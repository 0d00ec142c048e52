#include "sums/sampling_policy.hpp"

namespace vrs {
namespace {

// A step that the search cut below this shows a metric that is too soft somewhere.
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
  due_ = true;
}

void SamplingPolicy::enlarge() {
  constexpr double kGrowth = 3;  // less wastes passes on samples that are still too small
  budget_ *= kGrowth;
}

void SamplingPolicy::take_all_terms() {
  due_ = due_ || metric_.terms() < static_cast<double>(problem_.terms());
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
  passes_then_ = problem_.context().passes();
  objective_then_ = at.objective;
  steps_since_ = 0;
}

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

void SamplingPolicy::review(const Snapshot &at, Index population, const StepReview &step) {
  constexpr double kSlowRate = 0.015;  // a fresh metric does better than this near the minimum
  constexpr double kNear = 0.01;       // of the bending scale: the curvature is as it was sampled
  constexpr double kLongStep = 3;      // after which it is not
  constexpr double kCheapPasses = 0.1;
  // Terms of high rank make a sample dear though it holds few of them. A slower loop then serves.
  constexpr double kDearPasses = 0.5;
  constexpr double kSlowLoopRate = 0.15;
  // The passes between samples, as multiples of a sample's own: if the next should be better, and
  // if it can only be another draw.
  constexpr double kShortWait = 1.4;
  constexpr double kLongWait = 4;

  const bool fresh = steps_since_++ == 0;
  const double waited = problem_.context().passes() - passes_then_;
  const double cost = metric_.gradients() / static_cast<double>(problem_.terms());
  adapt_damping(at, step.length);
  if (!metric_.whole()) {
    due_ = waited > passes_then_ + kShortWait * cost;  // each time that the passes have doubled
    return;
  }
  const bool cut = step.length < kCutStep;
  const bool near = objective_then_ - at.objective < kNear * bending_scale(at);
  const bool loop_is_cheaper = step.looped && near && cost > kDearPasses;
  const bool slow = cut || step.rate > (loop_is_cheaper ? kSlowLoopRate : kSlowRate);
  // A fresh metric that fails, though the curvature has not changed, had too small a sample.
  const bool partial = metric_.terms() < static_cast<double>(population);
  if (fresh && partial && (cut || (slow && near))) enlarge();
  const bool can_grow = partial && metric_.gradients() < affordable(population);
  const double wait = (!near || can_grow ? kShortWait : kLongWait) * cost;
  const bool ends_sooner = std::pow(std::min(step.rate, 1.0), cost + 1) < step.ending;
  due_ = !ends_sooner &&
         ((slow && waited >= wait) || step.length > kLongStep || (!near && cost < kCheapPasses));
}

}  // namespace vrs
