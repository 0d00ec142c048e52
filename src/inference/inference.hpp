// The covariance of an unpenalised fit and its summary statistics. docs/reference/inference.md
// defines them.
#pragma once

#include "inference/covariance.hpp"
#include "inference/request.hpp"

namespace vrs {

struct Summary {
  double rows = kNaN;
  double rank = kNaN;
  double residual_df = kNaN;
  double null_df = kNaN;
  double dispersion = kNaN;
  double deviance = kNaN;
  double null_deviance = kNaN;
  double log_likelihood = kNaN;
  double aic = kNaN;
  double test_df = kNaN;
};

struct Inference {
  Model model;  // with several outputs, less their mean
  bool has_intercept = false;
  vrs_status status = VRS_OK;  // after a cancel or max_seconds, what follows stays empty
  Summary summary;
  Covariance covariance;
  Buffer<Index> undetermined;  // the estimates that separation leaves without a limit

  [[nodiscard]] Index estimates() const { return model.outputs * (model.cols + 1); }
};

// A collective call. Nothing that can fail comes after its last exchange.
Inference infer(const InferenceRequest &request, Collective &ranks);

enum class EstimateValue { kEstimate, kStandardError, kStatistic, kPValue, kAliased };

// One for each estimate. The p-values are those of WaldTests.
void write_values(const Inference &inference, EstimateValue wanted, double *out);

}  // namespace vrs
