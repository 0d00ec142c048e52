// Gives a task a model, and applies it to the task's data.
#include <string.h>

#include "routines.h"
#include "task.h"

// The parameter of the loss is that of the task's options, if it has any.
SEXP set_model(SEXP handle, SEXP loss, SEXP coefficients, SEXP intercepts, SEXP classes) {
  Task *task = task_of(handle);
  task_drop_fit(task);
  const int64_t outputs = Rf_xlength(intercepts);
  if (outputs == 0) Rf_error("the fit has no intercepts");
  CHECKED(task, vrs_model_create, text_at(loss, 0), Rf_xlength(coefficients) / outputs, outputs,
          REAL_RO(coefficients), REAL_RO(intercepts), REAL_RO(classes), Rf_xlength(classes),
          &task->model);
  if (task->options) CHECKED(task, vrs_model_set_parameters, task->model, task->options);
  return R_NilValue;
}

SEXP get_model_bytes(SEXP handle) {
  Task *task = task_of(handle);
  int64_t size = 0;
  CHECKED(task, vrs_model_serialize, task->model, NULL, 0, &size);
  SEXP bytes = PROTECT(Rf_allocVector(RAWSXP, size));
  CHECKED(task, vrs_model_serialize, task->model, RAW(bytes), size, &size);
  UNPROTECT(1);
  return bytes;
}

SEXP set_model_bytes(SEXP handle, SEXP bytes) {
  Task *task = task_of(handle);
  task_drop_fit(task);
  CHECKED(task, vrs_model_deserialize, RAW_RO(bytes), Rf_xlength(bytes), &task->model);
  return R_NilValue;
}

static int32_t prediction_kind(const char *type) {
  if (strcmp(type, "class") == 0) return VRS_PREDICT_CLASS;
  return strcmp(type, "response") == 0 ? VRS_PREDICT_RESPONSE : VRS_PREDICT_MARGIN;
}

SEXP predict_rows(SEXP handle, SEXP type) {
  Task *task = task_of(handle);
  const int32_t kind = prediction_kind(text_at(type, 0));
  const int64_t width = kind == VRS_PREDICT_CLASS ? 1 : task_model_int(task, "outputs");
  const int64_t count = task_data_int(task, "rows") * width;
  SEXP result = PROTECT(Rf_allocVector(REALSXP, count));
  CHECKED(task, vrs_predict, task->model, task->data, kind, REAL(result), count);
  UNPROTECT(1);
  return result;
}

// Each row's chances of surviving past `times`, row after row.
SEXP predict_survival(SEXP handle, SEXP times) {
  Task *task = task_of(handle);
  const int64_t count = task_data_int(task, "rows") * Rf_xlength(times);
  SEXP result = PROTECT(Rf_allocVector(REALSXP, count));
  CHECKED(task, vrs_predict_survival, task->model, task->data, REAL_RO(times), Rf_xlength(times),
          REAL(result), count);
  UNPROTECT(1);
  return result;
}

SEXP score_rows(SEXP handle, SEXP measure) {
  Task *task = task_of(handle);
  double score = 0;
  CHECKED(task, vrs_score, task->model, task->data, text_at(measure, 0), &score);
  return Rf_ScalarReal(score);
}

// The false and the true positive rates.
SEXP roc_curve(SEXP handle) {
  Task *task = task_of(handle);
  const int64_t rows = task_data_int(task, "rows");
  const char *names[] = {"FPR", "TPR", ""};
  SEXP curve = PROTECT(Rf_mkNamed(VECSXP, names));
  double *rates[2];
  for (int k = 0; k < 2; ++k)
    rates[k] = REAL(SET_VECTOR_ELT(curve, k, Rf_allocVector(REALSXP, rows)));
  int64_t count = 0;
  CHECKED(task, vrs_roc_curve, task->model, task->data, rates[0], rates[1], rows, &count);
  for (int k = 0; k < 2; ++k) SET_VECTOR_ELT(curve, k, Rf_xlengthgets(VECTOR_ELT(curve, k), count));
  UNPROTECT(1);
  return curve;
}

SEXP row_statistics(SEXP handle, SEXP name) {
  Task *task = task_of(handle);
  const int64_t width =
      strcmp(text_at(name, 0), "weight") == 0 ? 1 : task_model_int(task, "outputs");
  const int64_t count = task_data_int(task, "rows") * width;
  SEXP result = PROTECT(Rf_allocVector(REALSXP, count));
  CHECKED(task, vrs_row_statistics, task->model, task->data, task->options, text_at(name, 0),
          REAL(result), count);
  UNPROTECT(1);
  return result;
}
