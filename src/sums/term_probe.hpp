// The curvature of a few terms of a finite sum, from differences of their gradient.
//
// A short move s changes the gradient by y = H s. Then u = y / sqrt(s.y) has u u' <= H, with
// equality if H has rank one, as it has for a function of one linear predictor. Further moves do
// the same for H - u u', and so on (Nystrom's approximation). None of this depends on the units.
#pragma once

#include "base/random.hpp"
#include "sums/sum_problem.hpp"

namespace vrs {

class TermProbe {
 public:
  // `at` must outlive the object.
  TermProbe(SumProblem &problem, const Snapshot &at, Index most_factors, std::uint64_t seed);
  static double bytes_for(Index dimension, Index most_factors) {
    return 8.0 * static_cast<double>(dimension) * static_cast<double>(most_factors + 7);
  }

  // Finds the factors of a run's sum. Returns the number of term gradients that this took.
  Index probe(Run run);

  // The coordinates that the terms depend on. Gradient and factors are listed on these alone.
  [[nodiscard]] const Buffer<Index> &support() const { return support_; }
  [[nodiscard]] const Vector &gradient() const { return slopes_; }
  [[nodiscard]] Index factors() const { return factor_count_; }
  [[nodiscard]] const double *factor(Index k) const { return &factors_[k * length(support_)]; }
  // Whether the factors leave next to nothing of H.
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  // Along the first move: the squared slope, and the curvature.
  [[nodiscard]] double squared_slope() const { return squared_slope_; }
  [[nodiscard]] double bend() const { return bend_; }

 private:
  void find_support(Run run);
  void widen_support(Run run);
  void steepen(const Vector &values, double factor);
  void evaluate(const Vector &x, Run run);
  bool find_change(Run run, double shortening);
  bool find_local_change(Run run);
  [[nodiscard]] bool change_follows_gradient() const;

  SumProblem &problem_;
  const Snapshot &at_;
  double level_;
  Index most_factors_;
  Random random_;
  Vector nearby_, whole_;  // in every coordinate; between calls they hold x and 0
  Buffer<Index> support_;
  Vector slopes_, move_, change_, factors_;
  Index factor_count_ = 0;
  Index gradients_ = 0;
  double squared_slope_ = 0;
  double bend_ = 0;
  double steepest_ = 0;   // over the support; it stands in where no slope was ever seen
  bool spilled_ = false;  // the last move changed the gradient outside the support
  bool exhausted_ = false;
};

}  // namespace vrs
