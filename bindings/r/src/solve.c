// The calls that do the work. A fit leaves its results in the task, and returns why it stopped
// early, or NULL.
#include "callbacks.h"
#include "routines.h"
#include "task.h"

static void drop_path(Task *task) {
  vrs_path_free(task->path);
  task->path = NULL;
}

SEXP fit_one(SEXP handle) {
  Task *task = task_of(handle);
  task_drop_fit(task);
  return task_early_stop(
      task, vrs_fit(task->data, task->options, &task->model, &task->report, &task->error));
}

SEXP fit_path(SEXP handle, SEXP penalties) {
  Task *task = task_of(handle);
  drop_path(task);
  return task_early_stop(task, vrs_fit_path(task->data, task->options, doubles_or_null(penalties),
                                            Rf_xlength(penalties), &task->path, &task->error));
}

SEXP cross_validate(SEXP handle, SEXP penalties, SEXP folds) {
  Task *task = task_of(handle);
  drop_path(task);
  return task_early_stop(
      task, vrs_cross_validate(task->data, task->options, doubles_or_null(penalties),
                               Rf_xlength(penalties), task_row_codes(task, folds), &task->path,
                               &task->error));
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
  CHECKED(task, vrs_minimize, Rf_asInteger(terms), task->dimension, on_sum, task, task->options,
          REAL(x), &task->report);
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
                                          REAL_RO(at), &mismatch, &task->error);
  return describe_mismatch(task, status, &mismatch);
}

SEXP check_loss(SEXP handle) {
  Task *task = task_of(handle);
  vrs_mismatch mismatch = {.size = sizeof mismatch};
  const vrs_status status =
      vrs_check_loss(task->data, on_loss, task, task->loss_flags, NULL, &mismatch, &task->error);
  return describe_mismatch(task, status, &mismatch);
}
