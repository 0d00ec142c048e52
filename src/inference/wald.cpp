#include "inference/wald.hpp"

#include <cmath>

#include "algebra/vectors.hpp"
#include "inference/distributions.hpp"
#include "inference/row_statistics.hpp"

namespace vrs {
namespace {

// The statistic whose two-sided p-value is 1 - level, by bisection.
double critical_value(double level, double df) {
  if (!(df > 0)) return kNaN;
  if (level == 0 || level == 1) return level == 0 ? 0 : kInfinity;
  const auto is_below = [&](double statistic) {
    return two_sided_p_value(statistic, df) > 1 - level;
  };
  double low = 0;
  double high = 1;
  while (is_below(high)) high *= 2;
  while (high - low > kEpsilon * std::max(high, 1.0)) {
    const double middle = (low + high) / 2;
    (is_below(middle) ? low : high) = middle;
  }
  return high;
}

double pearson_statistic(const InferenceRequest &request, Collective &ranks) {
  const Vector residuals =
      row_statistics(request.model, request.data, request.options, RowStatistic::kPearson, ranks);
  return ranks.sum(sum_over(length(residuals), [&](Index i) { return square(residuals[i]); }));
}

}  // namespace

void WaldTests::find(InferenceRequest request, Collective &ranks) {
  const bool quasi = request.kind > VRS_COVARIANCE_QUASI;
  if (const double own = quasi ? 1 : 0; ranks.max(own) != own)
    fail(VRS_ERROR_ARGUMENT, "kind differs from another rank's; all must ask for the same");
  if (quasi) request.kind -= VRS_COVARIANCE_QUASI;
  inference_ = infer(request, ranks);
  Summary &summary = inference_.summary;
  if (!quasi || inference_.status != VRS_OK) return;
  const double pearson = pearson_statistic(request, ranks);
  const double df = summary.residual_df;
  const double dispersion = df > 0 ? pearson / df : kNaN;
  // A sandwich does not depend on the dispersion. A loss that estimates its own dispersion, and so
  // has a finite test_df, has it in the covariance already.
  if (request.kind == VRS_COVARIANCE_MODEL && summary.test_df == kInfinity) inflation_ = dispersion;
  summary.dispersion = dispersion;
  summary.test_df = df;
  summary.log_likelihood = summary.aic = kNaN;
}

Vector WaldTests::values(EstimateValue wanted) const {
  const bool tests = wanted == EstimateValue::kStatistic || wanted == EstimateValue::kPValue;
  Vector values(inference_.estimates());
  write_values(inference_, tests ? EstimateValue::kStatistic : wanted, values.data());
  for (double &value : values) {
    if (wanted == EstimateValue::kStandardError) value *= std::sqrt(inflation_);
    if (tests) value /= std::sqrt(inflation_);
    if (wanted == EstimateValue::kPValue)
      value = two_sided_p_value(value, inference_.summary.test_df);
  }
  return values;
}

void WaldTests::write_covariance(double *out) const {
  const Index side = inference_.estimates();
  inference_.covariance.write(out, side);
  for (Index k = 0; k < side * side; ++k) out[k] *= inflation_;
}

void WaldTests::write_intervals(double level, double *lower, double *upper) const {
  const Vector estimates = values(EstimateValue::kEstimate);
  const Vector errors = values(EstimateValue::kStandardError);
  const double critical = critical_value(level, inference_.summary.test_df);
  for (Index k = 0; k < length(estimates); ++k) {
    lower[k] = estimates[k] - critical * errors[k];
    upper[k] = estimates[k] + critical * errors[k];
  }
}

}  // namespace vrs
