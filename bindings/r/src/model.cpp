// Gives a task a model, and applies it to the task's data.
#include <string_view>

#include "routines.h"

// The parameter of the loss is that of the task's options, if it has any.
static void set_model(Task &task, const char *loss, Doubles coefficients, Doubles intercepts,
                      Doubles classes) {
  if (intercepts.size == 0) Rf_error("the fit has no intercepts");
  task.call(vrs_model_create, loss, coefficients.size / intercepts.size, intercepts.size,
            coefficients.data, intercepts.data, classes.data, classes.size, task.model.replace());
  if (task.options != nullptr) task.call(vrs_model_set_parameters, task.model, task.options);
}

static SEXP get_model_bytes(Task &task) {
  int64_t size = 0;
  task.call(vrs_model_serialize, task.model, nullptr, 0, &size);
  SEXP bytes = PROTECT(Rf_allocVector(RAWSXP, size));
  task.call(vrs_model_serialize, task.model, RAW(bytes), size, &size);
  UNPROTECT(1);
  return bytes;
}

static void set_model_bytes(Task &task, SEXP bytes) {
  task.call(vrs_model_deserialize, RAW_RO(bytes), Rf_xlength(bytes), task.model.replace());
}

static int32_t prediction_kind(std::string_view type) {
  if (type == "class") return VRS_PREDICT_CLASS;
  return type == "response" ? VRS_PREDICT_RESPONSE : VRS_PREDICT_MARGIN;
}

static SEXP predict_rows(Task &task, const char *type) {
  const int32_t kind = prediction_kind(type);
  const int64_t width = kind == VRS_PREDICT_CLASS ? 1 : task.outputs();
  return task.fill(new_doubles(task.rows() * width), vrs_predict, task.model, task.data, kind);
}

// Each row's chances of surviving past `times`, row after row.
static SEXP predict_survival(Task &task, Doubles times) {
  return task.fill(new_doubles(task.rows() * times.size), vrs_predict_survival, task.model,
                   task.data, times.data, times.size);
}

static double score_rows(Task &task, const char *measure) {
  double score = 0;
  task.call(vrs_score, task.model, task.data, measure, &score);
  return score;
}

// The false and the true positive rates.
static SEXP roc_curve(Task &task) {
  auto *false_rates = scratch<double>(task.rows());
  auto *true_rates = scratch<double>(task.rows());
  int64_t count = 0;
  task.call(vrs_roc_curve, task.model, task.data, false_rates, true_rates, task.rows(), &count);
  return named_list({"FPR", "TPR", ""}, Doubles{false_rates, count}, Doubles{true_rates, count});
}

static SEXP row_statistics(Task &task, const char *name) {
  const int64_t width = std::string_view(name) == "weight" ? 1 : task.outputs();
  return task.fill(new_doubles(task.rows() * width), vrs_row_statistics, task.model, task.data,
                   task.options, name);
}

Routines model_routines() {
  return {ROUTINE(set_model),    ROUTINE(get_model_bytes),  ROUTINE(set_model_bytes),
          ROUTINE(predict_rows), ROUTINE(predict_survival), ROUTINE(score_rows),
          ROUTINE(roc_curve),    ROUTINE(row_statistics)};
}
