// When the metric is sampled again, from how many term gradients, and with how much damping. Its
// numbers were chosen on the first half of `./dev bench sums`.
#pragma once

#include "sums/sampled_metric.hpp"

namespace vrs {

// What one step has shown.
struct StepReview {
  double length;  // as a multiple of the model's step
  double rate;    // the model's decrement after it, over that before
  bool looped;    // whether the inner loop found it
  double ending;  // the factor by which the decrement must still fall to end the fit
};

class SamplingPolicy {
 public:
  SamplingPolicy(SumProblem &problem, const SampledMetric &metric)
      : problem_(problem), metric_(metric) {}

  void restart(const Snapshot &start);
  void expire() { due_ = true; }
  void enlarge();
  // The metric promised an end that the stop refused, so it has missed something.
  void take_all_terms();
  [[nodiscard]] bool due() const { return due_; }
  [[nodiscard]] double damping() const { return damping_; }
  // For a sample of the first `population` terms, where the model last promised `decrement`.
  [[nodiscard]] double gradients(const Snapshot &at, Index population, double decrement) const;
  static double most_gradients(Index population) {
    constexpr double kMostPasses = 3;  // two take in every term of rank one
    return kMostPasses * static_cast<double>(population);
  }
  void sampled(const Snapshot &at);
  void review(const Snapshot &at, Index population, const StepReview &step);

  // The change of the objective over which the curvature changes by much of itself.
  [[nodiscard]] double bending_scale(const Snapshot &at) const {
    return std::fmin(metric_.dispersion(), std::abs(at.objective));
  }

 private:
  [[nodiscard]] double affordable(Index population) const;
  void adapt_damping(const Snapshot &at, double length);

  SumProblem &problem_;
  const SampledMetric &metric_;
  double budget_ = 0;  // in term gradients
  double damping_ = 0;
  double passes_then_ = 0;  // at the last sample
  double objective_then_ = 0;
  int steps_since_ = 0;
  bool due_ = true;
};

}  // namespace vrs
