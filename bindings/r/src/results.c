// Copies a task's results into plain R vectors, so that no fit holds a pointer.
#include "routines.h"
#include "task.h"

// Makes one fit of the path the task's model and report.
SEXP select_fit(SEXP handle, SEXP index) {
  Task *task = task_of(handle);
  const int64_t position = Rf_asInteger(index) - 1;
  task_drop_fit(task);
  task_check(task, vrs_path_model(task->path, position, &task->model, &task->error));
  task_check(task, vrs_path_report(task->path, position, &task->report, &task->error));
  return R_NilValue;
}

SEXP get_model(SEXP handle) {
  Task *task = task_of(handle);
  const int64_t outputs = task_model_int(task, "outputs");
  const int64_t counts[] = {task_model_int(task, "cols") * outputs, outputs,
                            task_model_int(task, "classes")};
  vrs_status (*const readers[])(const vrs_model *, double *, int64_t, vrs_error *) = {
      vrs_model_coefficients, vrs_model_intercepts, vrs_model_classes};
  const char *names[] = {"coefficients", "intercepts", "classes", ""};
  SEXP model = PROTECT(Rf_mkNamed(VECSXP, names));
  for (int k = 0; k < 3; ++k) {
    double *out = REAL(SET_VECTOR_ELT(model, k, Rf_allocVector(REALSXP, counts[k])));
    task_check(task, readers[k](task->model, out, counts[k], &task->error));
  }
  UNPROTECT(1);
  return model;
}

// A list of the named numbers, then the named texts.
SEXP get_report(SEXP handle, SEXP real_names, SEXP text_names) {
  Task *task = task_of(handle);
  const R_xlen_t reals = Rf_xlength(real_names);
  const R_xlen_t texts = Rf_xlength(text_names);
  SEXP report = PROTECT(Rf_allocVector(VECSXP, reals + texts));
  for (R_xlen_t k = 0; k < reals; ++k) {
    const char *name = CHAR(STRING_ELT(real_names, k));
    double value = 0;
    task_check(task, vrs_report_get_real(task->report, name, &value, &task->error));
    SET_VECTOR_ELT(report, k, Rf_ScalarReal(value));
  }
  for (R_xlen_t k = 0; k < texts; ++k) {
    const char *name = CHAR(STRING_ELT(text_names, k));
    const char *text = NULL;
    task_check(task, vrs_report_get_text(task->report, name, &text, &task->error));
    SET_VECTOR_ELT(report, reals + k, Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8)));
  }
  UNPROTECT(1);
  return report;
}

SEXP get_trace(SEXP handle) {
  enum { COLUMNS = 7 };
  Task *task = task_of(handle);
  int64_t snapshots = 0;
  task_check(task, vrs_report_get_int(task->report, "snapshots", &snapshots, &task->error));
  const char *names[] = {"passes",        "seconds",   "objective",    "gap",
                         "gradient_norm", "step_size", "inner_length", ""};
  SEXP trace = PROTECT(Rf_mkNamed(VECSXP, names));
  for (int k = 0; k < COLUMNS; ++k) SET_VECTOR_ELT(trace, k, Rf_allocVector(REALSXP, snapshots));
  for (int64_t row = 0; row < snapshots; ++row) {
    vrs_record record = {.size = sizeof record};
    task_check(task, vrs_report_record(task->report, row, &record, &task->error));
    const double values[COLUMNS] = {record.passes,      record.seconds,       record.objective,
                                    record.gap,         record.gradient_norm, record.step_size,
                                    record.inner_length};
    for (int k = 0; k < COLUMNS; ++k) REAL(VECTOR_ELT(trace, k))[row] = values[k];
  }
  UNPROTECT(1);
  return trace;
}

static int64_t path_int(Task *task, const char *name) {
  int64_t value = 0;
  task_check(task, vrs_path_get_int(task->path, name, &value, &task->error));
  return value;
}

SEXP get_path_int(SEXP handle, SEXP name) {
  return Rf_ScalarInteger((int)path_int(task_of(handle), CHAR(STRING_ELT(name, 0))));
}

SEXP get_path_values(SEXP handle, SEXP name) {
  Task *task = task_of(handle);
  const int64_t count = path_int(task, "length");
  SEXP values = PROTECT(Rf_allocVector(REALSXP, count));
  task_check(task, vrs_path_values(task->path, CHAR(STRING_ELT(name, 0)), REAL(values), count,
                                   &task->error));
  UNPROTECT(1);
  return values;
}
