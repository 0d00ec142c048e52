// A task owns every library handle of one R call. R releases it in on.exit(), so an R error at any
// point outside the library leaks nothing.
#ifndef VRSOLVER_R_TASK_H
#define VRSOLVER_R_TASK_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <vrsolver.h>

// The R objects that a task keeps from the garbage collector.
typedef enum {
  KEPT_MATRIX,
  KEPT_CONTINUATION,
  KEPT_PROGRESS,
  KEPT_LOSS,
  KEPT_SUM,
  KEPT_READ,
  KEPT_COUNT
} Kept;

typedef struct {
  vrs_table *table;
  vrs_data *data;
  vrs_options *options;
  vrs_model *model;
  vrs_report *report;
  vrs_path *path;
  vrs_inference *inference;
  vrs_error error;
  SEXP kept;
  int32_t loss_flags;
  int64_t dimension;  // of the finite sum
  int unwinding;      // a callback was left by a jump, which waits for the library to return
} Task;

Task *task_of(SEXP handle);

// Resumes a waiting jump, or raises the library's message if `status` is a failure.
void task_check(Task *task, vrs_status status);

// Calls a function of the library that ends in a vrs_error, and checks its status.
#define CHECKED(task, function, ...) task_check(task, function(__VA_ARGS__, &(task)->error))

// Like task_check(), and returns why the call stopped early, or NULL.
SEXP task_early_stop(Task *task, vrs_status status);

// NULL, or the values of a vector that must have one for each row of the task's data.
const int *task_row_codes(Task *task, SEXP codes);

void task_drop_fit(Task *task);
int64_t task_data_int(Task *task, const char *name);
int64_t task_model_int(Task *task, const char *name);

// Inputs are read through the _RO accessors: asking to write makes R copy an ALTREP wrapper's data.
static inline const double *doubles_or_null(SEXP x) { return Rf_isNull(x) ? NULL : REAL_RO(x); }
static inline const int *integers_or_null(SEXP x) { return Rf_isNull(x) ? NULL : INTEGER_RO(x); }

static inline const char *text_at(SEXP texts, R_xlen_t k) { return CHAR(STRING_ELT(texts, k)); }
static inline const char *utf8_at(SEXP texts, R_xlen_t k) {
  return Rf_translateCharUTF8(STRING_ELT(texts, k));
}

#endif
