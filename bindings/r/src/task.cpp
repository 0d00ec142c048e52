#include "task.h"

#include <new>

#include "routines.h"

static void task_release(SEXP handle) {
  delete static_cast<Task *>(R_ExternalPtrAddr(handle));
  R_ClearExternalPtr(handle);
  R_SetExternalPtrProtected(handle, R_NilValue);
}

static SEXP task_create() {
  SEXP objects = PROTECT(Rf_allocVector(VECSXP, static_cast<int>(Kept::count)));
  SEXP handle = PROTECT(R_MakeExternalPtr(nullptr, R_NilValue, objects));
  // For an interrupt that arrives before the caller has reached on.exit().
  R_RegisterCFinalizer(handle, task_release);
  auto *task = new (std::nothrow) Task;
  if (task == nullptr) Rf_error("there is not enough memory");
  R_SetExternalPtrAddr(handle, task);
  task->objects = objects;
  task->keep(Kept::continuation, R_MakeUnwindCont());
  UNPROTECT(2);
  return handle;
}

Task &task_of(SEXP handle) {
  auto *task = static_cast<Task *>(R_ExternalPtrAddr(handle));
  if (task == nullptr) Rf_error("the task has been released");
  return *task;
}

void Task::check(vrs_status status) {
  if (unwinding) {
    unwinding = false;
    R_ContinueUnwind(kept(Kept::continuation));
  }
  if (status >= 0) return;
  SEXP message = PROTECT(to_r(error.message));
  SEXP failure = PROTECT(Rf_lang2(Rf_install("fail"), message));
  SEXP package = PROTECT(Rf_mkString("vrsolver"));
  Rf_eval(failure, R_FindNamespace(package));
  UNPROTECT(3);
}

const int *Task::row_codes(Integers codes) {
  if (codes.size > 0 && codes.size != rows()) Rf_error("there must be one code a row");
  return codes.data;
}

Routines task_routines() { return {ROUTINE(task_create), ROUTINE(task_release)}; }
