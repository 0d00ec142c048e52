// When the metric is sampled again, from how many term gradients, and with how much damping. Its
// numbers were chosen on the first half of `./dev bench sums`.
#pragma once

#include "curvature/refresh_policy.hpp"
#include "sums/sampled_metric.hpp"

namespace vrs {

class SamplingPolicy {
 public:
  SamplingPolicy(SumProblem &problem, const SampledMetric &metric)
      : problem_(problem), metric_(metric) {}

  void restart(const Snapshot &start);
  void expire() { refresh_.expire(); }
  void enlarge();
  // For when the stop rejects a point that the model took for optimal: the sample missed something.
  void take_all_terms();
  [[nodiscard]] bool due() const { return refresh_.expired(); }
  [[nodiscard]] double damping() const { return damping_; }
  // For a sample of the first `population` terms, where the model has this Newton decrement.
  [[nodiscard]] double gradients(const Snapshot &at, Index population, double decrement) const;
  static double most_gradients(Index population) {
    constexpr double kMostPasses = 3;  // two take in every term of rank one
    return kMostPasses * static_cast<double>(population);
  }
  void sampled(const Snapshot &at);
  // After a step to `at` of `length` times the model's, which multiplied the decrement by `rate`.
  // Another factor of `ending` would end the fit.
  void review(const Snapshot &at, Index population, double length, double rate, double ending);

  // The change of the objective over which the curvature changes by much of itself.
  [[nodiscard]] double bending_scale(const Snapshot &at) const {
    return std::fmin(metric_.dispersion(), std::abs(at.objective));
  }

 private:
  [[nodiscard]] double affordable(Index population) const;
  void adapt_damping(const Snapshot &at, double length);

  SumProblem &problem_;
  const SampledMetric &metric_;
  RefreshPolicy refresh_;
  double budget_ = 0;  // in term gradients
  double damping_ = 0;
  double passes_then_ = 0;  // at the last sample
  double objective_then_ = 0;
  double passes_reviewed_ = 0;
  int steps_since_ = 0;
};

}  // namespace vrs
