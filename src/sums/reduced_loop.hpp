// Solves H r = q roughly, by variance-reduced steps under the metric M. From a snapshot x, with a
// fresh batch B at each step,
//
//   y = grad f_B(x) - grad f_B(x - r),    r <- r + eta M^-1 (q - y),
//
// and the result is the mean of the later r. With q the gradient, this is SVRG (Johnson and Zhang,
// 2013). As in adaptive_svrg, eta comes from the batches' secants.
#pragma once

#include "algebra/secant_pairs.hpp"
#include "sums/sampled_metric.hpp"

namespace vrs {

class ReducedLoop {
 public:
  struct Size {
    Index steps = 0;
    Index batch = 0;
  };
  static constexpr Index kVectors = 7;

  // `batch` is the option batch_size, whose default of 1 leaves the choice to plan().
  ReducedLoop(SumProblem &problem, const SampledMetric &metric, Index batch, std::uint64_t seed);

  // The loop that should gain most for its passes. It has no steps if sampling does not pay.
  [[nodiscard]] Size plan() const;
  // Replaces q by r. False, with q as it was, if r is no descent direction. Its first r is M^-1 q
  // times `first_step`.
  bool solve(const Snapshot &at, Size size, double first_step, Vector &q);

 private:
  void find_change(const Snapshot &at, const Vector &r, Index batch);

  SumProblem &problem_;
  const SampledMetric &metric_;
  Index batch_;
  Index place_;
  Vector point_, change_;
};

}  // namespace vrs
