#include "task.h"

#include <R_ext/RS.h>

#include "routines.h"

static void release(SEXP handle) {
  Task *task = R_ExternalPtrAddr(handle);
  if (task == NULL) return;
  task_drop_fit(task);
  vrs_inference_free(task->inference);
  vrs_path_free(task->path);
  vrs_options_free(task->options);
  vrs_data_free(task->data);
  vrs_table_free(task->table);
  R_Free(task);
  R_ClearExternalPtr(handle);
  R_SetExternalPtrProtected(handle, R_NilValue);
}

SEXP task_create(void) {
  SEXP kept = PROTECT(Rf_allocVector(VECSXP, KEPT_COUNT));
  SET_VECTOR_ELT(kept, KEPT_CONTINUATION, R_MakeUnwindCont());
  SEXP handle = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, kept));
  // For an interrupt that arrives before the caller has reached on.exit().
  R_RegisterCFinalizer(handle, release);
  Task *task = R_Calloc(1, Task);
  task->kept = kept;
  R_SetExternalPtrAddr(handle, task);
  UNPROTECT(2);
  return handle;
}

SEXP task_release(SEXP handle) {
  release(handle);
  return R_NilValue;
}

Task *task_of(SEXP handle) {
  Task *task = R_ExternalPtrAddr(handle);
  if (task == NULL) Rf_error("the task has been released");
  return task;
}

void task_check(Task *task, vrs_status status) {
  if (task->unwinding) {
    task->unwinding = 0;
    R_ContinueUnwind(VECTOR_ELT(task->kept, KEPT_CONTINUATION));
  }
  if (status >= 0) return;
  SEXP message = PROTECT(Rf_ScalarString(Rf_mkCharCE(task->error.message, CE_UTF8)));
  SEXP call = PROTECT(Rf_lang2(Rf_install("fail"), message));
  SEXP package = PROTECT(Rf_mkString("vrsolver"));
  Rf_eval(call, R_FindNamespace(package));
  UNPROTECT(3);
}

SEXP task_early_stop(Task *task, vrs_status status) {
  task_check(task, status);
  if (status == VRS_OK) return R_NilValue;
  return Rf_ScalarString(Rf_mkCharCE(task->error.message, CE_UTF8));
}

const int *task_row_codes(Task *task, SEXP codes) {
  if (!Rf_isNull(codes) && Rf_xlength(codes) != task_data_int(task, "rows")) {
    Rf_error("there must be one code a row");
  }
  return integers_or_null(codes);
}

void task_drop_fit(Task *task) {
  vrs_model_free(task->model);
  vrs_report_free(task->report);
  task->model = NULL;
  task->report = NULL;
}

int64_t task_data_int(Task *task, const char *name) {
  int64_t value = 0;
  CHECKED(task, vrs_data_get_int, task->data, name, &value);
  return value;
}

int64_t task_model_int(Task *task, const char *name) {
  int64_t value = 0;
  CHECKED(task, vrs_model_get_int, task->model, name, &value);
  return value;
}
