// Standard errors and summary statistics of the task's model on the task's data.
#include <string.h>

#include "routines.h"
#include "task.h"

static int32_t covariance_kind(const char *type) {
  if (strcmp(type, "robust") == 0) return VRS_COVARIANCE_ROBUST;
  return strcmp(type, "clustered") == 0 ? VRS_COVARIANCE_CLUSTERED : VRS_COVARIANCE_MODEL;
}

// Returns why it stopped early, or NULL.
SEXP infer(SEXP handle, SEXP type, SEXP clusters, SEXP quasi) {
  Task *task = task_of(handle);
  vrs_inference_free(task->inference);
  task->inference = NULL;
  const int32_t kind =
      covariance_kind(text_at(type, 0)) + VRS_COVARIANCE_QUASI * Rf_asLogical(quasi);
  return task_early_stop(
      task, vrs_infer(task->model, task->data, task->options, kind, task_row_codes(task, clusters),
                      &task->inference, &task->error));
}

static double inference_number(Task *task, const char *name) {
  double value = 0;
  CHECKED(task, vrs_inference_get_real, task->inference, name, &value);
  return value;
}

SEXP get_inference_number(SEXP handle, SEXP name) {
  return Rf_ScalarReal(inference_number(task_of(handle), text_at(name, 0)));
}

SEXP get_inference_values(SEXP handle, SEXP name) {
  Task *task = task_of(handle);
  const int64_t count = (int64_t)inference_number(task, "estimates");
  SEXP values = PROTECT(Rf_allocVector(REALSXP, count));
  CHECKED(task, vrs_inference_values, task->inference, text_at(name, 0), REAL(values), count);
  UNPROTECT(1);
  return values;
}

// A row for each estimate.
SEXP get_intervals(SEXP handle, SEXP level) {
  Task *task = task_of(handle);
  const int count = (int)inference_number(task, "estimates");
  SEXP ends = PROTECT(Rf_allocMatrix(REALSXP, count, 2));
  CHECKED(task, vrs_inference_intervals, task->inference, Rf_asReal(level), REAL(ends),
          REAL(ends) + count, count);
  UNPROTECT(1);
  return ends;
}

SEXP get_covariance(SEXP handle) {
  Task *task = task_of(handle);
  const int side = (int)inference_number(task, "estimates");
  SEXP square = PROTECT(Rf_allocMatrix(REALSXP, side, side));
  CHECKED(task, vrs_inference_covariance, task->inference, REAL(square), Rf_xlength(square));
  UNPROTECT(1);
  return square;
}
