// Scores and residuals.
#include "scores/scores.hpp"

#include "api/handles.hpp"
#include "base/names.hpp"
#include "base/quote.hpp"
#include "inference/row_statistics.hpp"

using namespace vrs;

vrs_status vrs_score(const vrs_model *model, const vrs_data *data, const char *measure, double *out,
                     vrs_error *error) {
  return guard(error, [&] {
    const Measure wanted = find_measure(required(measure, "measure"));
    if (wanted == kMeasures) {
      fail(VRS_ERROR_ARGUMENT, "measure is ", quote_field(measure), "; it must be ",
           list_names({kMeasureNames.begin(), kMeasureNames.end()}));
    }
    double &score = *required(out, "out");
    score = score_model(held(model), held(data), wanted);
  });
}

vrs_status vrs_roc_curve(const vrs_model *model, const vrs_data *data, double *false_positive_rates,
                         double *true_positive_rates, int64_t capacity, int64_t *count,
                         vrs_error *error) {
  return guard(error, [&] {
    required(count, "count");
    required(true_positive_rates, "true_positive_rates");
    const RocCurve curve = roc_of_model(held(model), held(data));
    copy_out(curve.false_positive_rates, required(false_positive_rates, "false_positive_rates"),
             capacity);
    copy_out(curve.true_positive_rates, true_positive_rates, capacity);
    *count = length(curve.true_positive_rates);
  });
}

vrs_status vrs_row_statistics(const vrs_model *model, const vrs_data *data,
                              const vrs_options *options, const char *name, double *out,
                              int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const std::vector<std::string_view> names = split_names(kRowStatisticNames);
    const auto found = std::find(names.begin(), names.end(), required(name, "name"));
    if (found == names.end()) refuse_name(name, kRowStatisticNames);
    Collective alone;
    copy_out(row_statistics(held(model), held(data), held_or_default(options),
                            static_cast<RowStatistic>(found - names.begin()), alone),
             out, capacity);
  });
}
