// Standard errors and summary statistics of the task's model on the task's data.
#include <string_view>

#include "routines.h"

static int32_t covariance_kind(std::string_view type) {
  if (type == "robust") return VRS_COVARIANCE_ROBUST;
  return type == "clustered" ? VRS_COVARIANCE_CLUSTERED : VRS_COVARIANCE_MODEL;
}

// Returns why it stopped early, or NULL.
static const char *infer(Task &task, const char *type, Integers clusters, bool quasi) {
  const int32_t kind = covariance_kind(type) + (quasi ? VRS_COVARIANCE_QUASI : 0);
  return task.call(vrs_infer, task.model, task.data, task.options, kind, task.row_codes(clusters),
                   task.inference.replace());
}

static double get_inference_number(Task &task, const char *name) {
  return task.get(vrs_inference_get_real, task.inference, name);
}

static int estimates(Task &task) {
  return static_cast<int>(get_inference_number(task, "estimates"));
}

static SEXP get_inference_values(Task &task, const char *name) {
  return task.fill(new_doubles(estimates(task)), vrs_inference_values, task.inference, name);
}

// A row for each estimate.
static SEXP get_intervals(Task &task, double level) {
  const int count = estimates(task);
  SEXP ends = PROTECT(Rf_allocMatrix(REALSXP, count, 2));
  task.call(vrs_inference_intervals, task.inference, level, REAL(ends), REAL(ends) + count, count);
  UNPROTECT(1);
  return ends;
}

static SEXP get_covariance(Task &task) {
  const int side = estimates(task);
  return task.fill(Rf_allocMatrix(REALSXP, side, side), vrs_inference_covariance, task.inference);
}

Routines inference_routines() {
  return {ROUTINE(infer), ROUTINE(get_inference_number), ROUTINE(get_inference_values),
          ROUTINE(get_intervals), ROUTINE(get_covariance)};
}
