#pragma once

#include "kernels/kernels.hpp"
#include "problem/problem.hpp"

namespace vrs {

// Consecutive places in a fixed order of the terms, which wraps around after `population` places.
struct Run {
  Index first;
  Index count;
  Index population;
};

// The caller's finite sum. Its curvature comes from differences of gradients.
class SumProblem : public Problem {
 public:
  SumProblem(Context &context, const Kernels &kernels, Index terms, Index dimension, vrs_sum_fn sum,
             void *user);

  void add_term_gradients(const Vector &x, const Index *terms, Index count,
                          Vector &gradient) override;
  Operator hessian(const Snapshot &at) override;
  Operator preconditioner(const Snapshot &at, const Mask &mask) override;

  [[nodiscard]] const Kernels &kernels() const { return kernels_; }

  // Adds the gradients of a run's terms at x, and returns the sum of their values if `valued`.
  double add_run(const Vector &x, Run run, Vector &gradient, bool valued = false);
  // As evaluate(), for the mean of the first `population` terms of the order.
  void evaluate_among(Index population, Snapshot &at);

  // The scale of the terms' values, which is positive.
  double level(const Snapshot &at);
  // For each coordinate, the largest slope that any term has shown, over the level. TermProbe
  // updates it, and chooses the size of its differences by it.
  Vector &steepness() { return steepness_; }

 private:
  void evaluate_terms(Snapshot &at) override;
  void find_units(const Snapshot &at);
  [[nodiscard]] double norm(const Vector &v) const;
  double mean_over_terms(const Vector &x, Vector &gradient);
  void call(const Vector &x, const Index *terms, Index count, double *value, Vector &gradient);

  const Kernels &kernels_;
  vrs_sum_fn sum_;
  void *user_;
  Buffer<Index> listed_;
  Index stride_;  // between the terms at consecutive places
  double first_loss_ = kNaN;
  Vector steepness_;
  Vector units_;  // of each coordinate, in which the Hessian's diagonal is about constant
};

// For a problem that is not linear.
inline SumProblem &as_sum(Problem &problem) { return static_cast<SumProblem &>(problem); }

}  // namespace vrs
