// Copies a task's results into plain R vectors, so that no fit holds a pointer.
#include "routines.h"
#include "task.h"

// Makes one fit of the path the task's model and report.
SEXP select_fit(SEXP handle, SEXP index) {
  Task *task = task_of(handle);
  const int64_t position = Rf_asInteger(index) - 1;
  task_drop_fit(task);
  CHECKED(task, vrs_path_model, task->path, position, &task->model);
  CHECKED(task, vrs_path_report, task->path, position, &task->report);
  return R_NilValue;
}

static SEXP counted_from_one(const int64_t *positions, int64_t count) {
  SEXP result = Rf_allocVector(INTSXP, count);
  int *out = INTEGER(result);
  for (int64_t k = 0; k < count; ++k) out[k] = (int)positions[k] + 1;
  return result;
}

// The coefficients that are not 0, by output and then by column, and the intercepts.
SEXP get_model(SEXP handle) {
  Task *task = task_of(handle);
  const int64_t count = task_model_int(task, "nonzeros");
  const int64_t width = task_model_int(task, "outputs");
  const char *names[] = {"outputs", "columns", "values", "intercepts", ""};
  SEXP model = PROTECT(Rf_mkNamed(VECSXP, names));
  double *values = REAL(SET_VECTOR_ELT(model, 2, Rf_allocVector(REALSXP, count)));
  double *intercepts = REAL(SET_VECTOR_ELT(model, 3, Rf_allocVector(REALSXP, width)));
  int64_t *outputs = (int64_t *)R_alloc(count, sizeof *outputs);
  int64_t *columns = (int64_t *)R_alloc(count, sizeof *columns);
  CHECKED(task, vrs_model_nonzeros, task->model, outputs, columns, values, count);
  CHECKED(task, vrs_model_intercepts, task->model, intercepts, width);
  SET_VECTOR_ELT(model, 0, counted_from_one(outputs, count));
  SET_VECTOR_ELT(model, 1, counted_from_one(columns, count));
  UNPROTECT(1);
  return model;
}

// The snapshots one after another, each with the numbers that trace_numbers names in R.
static SEXP flat_trace(Task *task) {
  enum { NUMBERS = 7 };
  int64_t snapshots = 0;
  CHECKED(task, vrs_report_get_int, task->report, "snapshots", &snapshots);
  SEXP trace = PROTECT(Rf_allocVector(REALSXP, snapshots * NUMBERS));
  double *out = REAL(trace);
  for (int64_t row = 0; row < snapshots; ++row) {
    vrs_record record = {.size = sizeof record};
    CHECKED(task, vrs_report_record, task->report, row, &record);
    const double values[NUMBERS] = {record.passes,      record.seconds,       record.objective,
                                    record.gap,         record.gradient_norm, record.step_size,
                                    record.inner_length};
    for (int k = 0; k < NUMBERS; ++k) *out++ = values[k];
  }
  UNPROTECT(1);
  return trace;
}

SEXP get_report(SEXP handle, SEXP number_names, SEXP text_names) {
  Task *task = task_of(handle);
  const char *names[] = {"numbers", "texts", "trace", ""};
  SEXP report = PROTECT(Rf_mkNamed(VECSXP, names));
  double *numbers =
      REAL(SET_VECTOR_ELT(report, 0, Rf_allocVector(REALSXP, Rf_xlength(number_names))));
  for (R_xlen_t k = 0; k < Rf_xlength(number_names); ++k) {
    CHECKED(task, vrs_report_get_real, task->report, text_at(number_names, k), &numbers[k]);
  }
  SEXP texts = SET_VECTOR_ELT(report, 1, Rf_allocVector(STRSXP, Rf_xlength(text_names)));
  for (R_xlen_t k = 0; k < Rf_xlength(text_names); ++k) {
    const char *text = NULL;
    CHECKED(task, vrs_report_get_text, task->report, text_at(text_names, k), &text);
    SET_STRING_ELT(texts, k, Rf_mkCharCE(text, CE_UTF8));
  }
  SET_VECTOR_ELT(report, 2, flat_trace(task));
  UNPROTECT(1);
  return report;
}

static int64_t path_int(Task *task, const char *name) {
  int64_t value = 0;
  CHECKED(task, vrs_path_get_int, task->path, name, &value);
  return value;
}

SEXP get_path_int(SEXP handle, SEXP name) {
  return Rf_ScalarInteger((int)path_int(task_of(handle), text_at(name, 0)));
}

SEXP get_path_values(SEXP handle, SEXP name) {
  Task *task = task_of(handle);
  const int64_t count = path_int(task, "length");
  SEXP values = PROTECT(Rf_allocVector(REALSXP, count));
  CHECKED(task, vrs_path_values, task->path, text_at(name, 0), REAL(values), count);
  UNPROTECT(1);
  return values;
}

// The held-out margins, penalty after penalty.
SEXP get_path_predictions(SEXP handle, SEXP outputs) {
  Task *task = task_of(handle);
  const int64_t length = path_int(task, "length");
  const int64_t count = task_data_int(task, "rows") * Rf_asInteger(outputs);
  SEXP margins = PROTECT(Rf_allocVector(REALSXP, length * count));
  for (int64_t k = 0; k < length; ++k) {
    CHECKED(task, vrs_path_predictions, task->path, k, REAL(margins) + k * count, count);
  }
  UNPROTECT(1);
  return margins;
}

// Each row's fold, from 0, or -1.
SEXP get_path_folds(SEXP handle) {
  Task *task = task_of(handle);
  const int64_t rows = task_data_int(task, "rows");
  SEXP folds = PROTECT(Rf_allocVector(INTSXP, rows));
  CHECKED(task, vrs_path_folds, task->path, INTEGER(folds), rows);
  UNPROTECT(1);
  return folds;
}
