#include "model/survival.hpp"

#include <algorithm>
#include <cmath>

#include "api/guard.hpp"
#include "api/handles.hpp"

using namespace vrs;

vrs_status vrs_model_baseline_hazard(const vrs_model *model, int32_t *strata, double *times,
                                     double *hazards, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const BaselineHazard &hazard = hazard_of(required(model, "model")->value);
    for (const void *out : std::initializer_list<const void *>{strata, times, hazards}) {
      if (out != nullptr) check_output(out, capacity, length(hazard.times));
    }
    if (strata != nullptr) std::copy(hazard.strata.begin(), hazard.strata.end(), strata);
    if (times != nullptr) std::copy(hazard.times.begin(), hazard.times.end(), times);
    for (Index k = 0; hazards != nullptr && k < length(hazard.times); ++k)
      hazards[k] = std::exp(hazard.log_hazards[k]);
  });
}

vrs_status vrs_predict_survival(const vrs_model *model, const vrs_data *data, const double *times,
                                int64_t count, double *out, int64_t capacity, vrs_error *error) {
  return guard(error, [&] {
    const Model &fitted = required(model, "model")->value;
    const Dataset &dataset = required(data, "data")->value;
    check_same_encoding(fitted, dataset);
    check_input(times, "times", count);
    check_output(out, capacity, checked_product(dataset.matrix.rows, count));
    predict_survival(fitted, dataset, times, count, out);
  });
}
