// The calls that do the work. A fit leaves its results in the task, and returns why it stopped
// early, or NULL.
#include <string.h>

#include "callbacks.h"
#include "routines.h"
#include "task.h"

static SEXP early_stop(Task *task, vrs_status status) {
  task_check(task, status);
  if (status == VRS_OK) return R_NilValue;
  return Rf_ScalarString(Rf_mkCharCE(task->error.message, CE_UTF8));
}

static void drop_path(Task *task) {
  vrs_path_free(task->path);
  task->path = NULL;
}

SEXP fit_one(SEXP handle) {
  Task *task = task_of(handle);
  task_drop_fit(task);
  return early_stop(task,
                    vrs_fit(task->data, task->options, &task->model, &task->report, &task->error));
}

SEXP fit_path(SEXP handle, SEXP penalties) {
  Task *task = task_of(handle);
  drop_path(task);
  return early_stop(task, vrs_fit_path(task->data, task->options, doubles_or_null(penalties),
                                       Rf_xlength(penalties), &task->path, &task->error));
}

SEXP cross_validate(SEXP handle, SEXP penalties, SEXP folds) {
  Task *task = task_of(handle);
  drop_path(task);
  if (!Rf_isNull(folds) && Rf_xlength(folds) != task_data_int(task, "rows")) {
    Rf_error("there must be one fold a row");
  }
  return early_stop(task, vrs_cross_validate(
                              task->data, task->options, REAL(penalties), Rf_xlength(penalties),
                              Rf_isNull(folds) ? NULL : INTEGER(folds), &task->path, &task->error));
}

static void set_sum(Task *task, SEXP x, SEXP sum) {
  SET_VECTOR_ELT(task->kept, KEPT_SUM, sum);
  task->dimension = Rf_xlength(x);
}

// Returns the solution; the report tells how the fit ended.
SEXP minimize(SEXP handle, SEXP start, SEXP terms, SEXP sum) {
  Task *task = task_of(handle);
  task_drop_fit(task);
  set_sum(task, start, sum);
  SEXP x = PROTECT(Rf_duplicate(start));
  task_check(task, vrs_minimize(Rf_asInteger(terms), task->dimension, on_sum, task, task->options,
                                REAL(x), &task->report, &task->error));
  UNPROTECT(1);
  return x;
}

// NULL, or where a derivative disagrees with finite differences, counting from 0.
static SEXP describe_mismatch(Task *task, vrs_status status, const vrs_mismatch *mismatch) {
  task_check(task, status == VRS_ERROR_MISMATCH ? VRS_OK : status);
  if (status == VRS_OK) return R_NilValue;
  const char *names[] = {"term", "coordinate", "given", "expected", ""};
  SEXP result = Rf_mkNamed(REALSXP, names);
  REAL(result)[0] = (double)mismatch->term;
  REAL(result)[1] = (double)mismatch->coordinate;
  REAL(result)[2] = mismatch->given;
  REAL(result)[3] = mismatch->expected;
  return result;
}

SEXP check_sum(SEXP handle, SEXP at, SEXP terms, SEXP sum) {
  Task *task = task_of(handle);
  set_sum(task, at, sum);
  vrs_mismatch mismatch = {.size = sizeof mismatch};
  const vrs_status status = vrs_check_sum(Rf_asInteger(terms), task->dimension, on_sum, task,
                                          REAL(at), &mismatch, &task->error);
  return describe_mismatch(task, status, &mismatch);
}

SEXP check_loss(SEXP handle) {
  Task *task = task_of(handle);
  vrs_mismatch mismatch = {.size = sizeof mismatch};
  const vrs_status status =
      vrs_check_loss(task->data, on_loss, task, task->loss_flags, NULL, &mismatch, &task->error);
  return describe_mismatch(task, status, &mismatch);
}

static int32_t prediction_kind(const char *type) {
  if (strcmp(type, "class") == 0) return VRS_PREDICT_CLASS;
  return strcmp(type, "response") == 0 ? VRS_PREDICT_RESPONSE : VRS_PREDICT_MARGIN;
}

// `model` holds the loss, coefficients, intercepts and classes.
SEXP predict_rows(SEXP handle, SEXP model, SEXP type) {
  Task *task = task_of(handle);
  task_drop_fit(task);
  const char *loss = CHAR(STRING_ELT(VECTOR_ELT(model, 0), 0));
  SEXP coefficients = VECTOR_ELT(model, 1);
  SEXP intercepts = VECTOR_ELT(model, 2);
  SEXP classes = VECTOR_ELT(model, 3);
  const int64_t outputs = Rf_xlength(intercepts);
  if (outputs == 0) Rf_error("the fit has no intercepts");
  task_check(task, vrs_model_create(loss, Rf_xlength(coefficients) / outputs, outputs,
                                    REAL(coefficients), REAL(intercepts), doubles_or_null(classes),
                                    Rf_xlength(classes), &task->model, &task->error));

  const int32_t kind = prediction_kind(CHAR(STRING_ELT(type, 0)));
  const int64_t count = task_data_int(task, "rows") * (kind == VRS_PREDICT_CLASS ? 1 : outputs);
  SEXP result = PROTECT(Rf_allocVector(REALSXP, count));
  task_check(task, vrs_predict(task->model, task->data, kind, REAL(result), count, &task->error));
  UNPROTECT(1);
  return result;
}
