// Scores, and the weights of classes.
#include "scores/scores.hpp"

#include "api/guard.hpp"
#include "api/handles.hpp"
#include "base/names.hpp"
#include "base/quote.hpp"
#include "fit/class_weights.hpp"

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
    check_same_encoding(required(model, "model")->value, required(data, "data")->value);
    score = score_model(model->value, data->value, wanted);
  });
}

vrs_status vrs_options_set_class_weights(vrs_options *options, const double *classes,
                                         const double *weights, int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(classes, "classes", count);
    check_input(weights, "weights", count);
    set_class_weights(required(options, "options")->value, classes, weights, count);
  });
}
