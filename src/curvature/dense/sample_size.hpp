#pragma once

#include "algebra/costs.hpp"
#include "base/types.hpp"

namespace vrs {

// How many rows go into a DenseMetric.
//
// With s of n rows sampled for d columns, a step leaves about d (1/s - 1/n) of the excess, as for
// the inverse of a Wishart matrix. A fit then costs its refreshes plus a pass for each such factor.
class SampleSize {
 public:
  // With `partial`, the metric leaves out some coupling that the Hessian has.
  SampleSize(const Shape &shape, bool quadratic, bool partial)
      : shape_(shape), costs_(shape), quadratic_(quadratic), partial_(partial) {}

  // Starts a fit. A path's metric is worth more care, since many fits will use it.
  void begin_fit(bool first_order_gap);
  // The share by which a row's curvature may move before the row is entered again.
  [[nodiscard]] double slack() const;

  // `distance` is the decrement over the objective. The sample never shrinks.
  [[nodiscard]] double sample_size(double distance) const;
  void note_refresh(double rows) { sampled_ = rows; }
  void double_sample() { growth_ *= 2; }
  // From now on takes all rows. False if it did already.
  bool take_all_rows();

  // The share of the excess that a step leaves with a fresh metric of so many rows, and what that
  // metric costs, in passes.
  [[nodiscard]] double rate_with(double sample) const;
  [[nodiscard]] double cost(double sample, bool factored) const;
  // The fits that a refresh can be expected to serve.
  [[nodiscard]] double uses() const { return uses_; }

 private:
  [[nodiscard]] double row_cost() const { return costs_.metric_row() * shape_.outputs; }
  [[nodiscard]] double rough_sample_size() const;
  [[nodiscard]] double best_sample_size() const;

  Shape shape_;
  Costs costs_;
  bool quadratic_;  // the Hessian is the same everywhere
  bool partial_;
  bool all_rows_ = false;
  double uses_ = 0;
  double best_rows_ = 0;
  double growth_ = 1;
  double sampled_ = 0;
};

}  // namespace vrs
