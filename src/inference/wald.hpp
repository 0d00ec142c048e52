// Wald's tests and intervals, under the loss's own dispersion or an estimated one.
#pragma once

#include "inference/inference.hpp"

namespace vrs {

class WaldTests {
 public:
  // A collective call. The request's kind may include VRS_COVARIANCE_QUASI.
  void find(InferenceRequest request, Collective &ranks);

  [[nodiscard]] const Inference &inference() const { return inference_; }
  // One for each estimate.
  [[nodiscard]] Vector values(EstimateValue wanted) const;
  void write_covariance(double *out) const;
  void write_intervals(double level, double *lower, double *upper) const;

 private:
  Inference inference_;
  double inflation_ = 1;  // of its covariance, by a dispersion that the loss would fix at 1
};

}  // namespace vrs
