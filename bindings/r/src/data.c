// R's matrices and frames into the library, and the matrices of frames and LIBSVM text out of it.
#include <limits.h>

#include "callbacks.h"
#include "routines.h"
#include "task.h"

static void set_matrix(Task *task, vrs_matrix *matrix, SEXP owner, SEXP labels) {
  if (!Rf_isNull(labels) && Rf_xlength(labels) != matrix->rows) {
    Rf_error("there must be one label a row");
  }
  matrix->size = sizeof *matrix;
  matrix->value_type = VRS_TYPE_FLOAT64;
  vrs_data_free(task->data);
  task->data = NULL;
  SET_VECTOR_ELT(task->kept, KEPT_MATRIX, owner);  // the library may borrow its buffers
  CHECKED(task, vrs_data_from_matrix, matrix, doubles_or_null(labels), &task->data);
}

SEXP set_dense(SEXP handle, SEXP x, SEXP labels) {
  vrs_matrix matrix = {.layout = VRS_LAYOUT_COL_MAJOR,
                       .index_base = 1,
                       .rows = Rf_nrows(x),
                       .cols = Rf_ncols(x),
                       .capacity = Rf_xlength(x),
                       .values = REAL_RO(x)};
  set_matrix(task_of(handle), &matrix, x, labels);
  return R_NilValue;
}

// `slots` holds the dimensions, offsets, indices and values.
SEXP set_sparse(SEXP handle, SEXP slots, SEXP by_row, SEXP labels) {
  SEXP dimensions = VECTOR_ELT(slots, 0);
  SEXP offsets = VECTOR_ELT(slots, 1);
  SEXP indices = VECTOR_ELT(slots, 2);
  SEXP values = VECTOR_ELT(slots, 3);
  const int is_csr = Rf_asLogical(by_row);
  vrs_matrix matrix = {.layout = is_csr ? VRS_LAYOUT_CSR : VRS_LAYOUT_CSC,
                       .offset_type = VRS_TYPE_INT32,
                       .index_type = VRS_TYPE_INT32,
                       .rows = INTEGER_ELT(dimensions, 0),
                       .cols = INTEGER_ELT(dimensions, 1),
                       .capacity = Rf_xlength(values),
                       .values = REAL_RO(values),
                       .offsets = INTEGER_RO(offsets),
                       .indices = INTEGER_RO(indices)};
  set_matrix(task_of(handle), &matrix, slots, labels);
  return R_NilValue;
}

SEXP set_rows(SEXP handle, SEXP weights, SEXP offsets) {
  Task *task = task_of(handle);
  CHECKED(task, vrs_data_set_weights, task->data, doubles_or_null(weights), Rf_xlength(weights));
  CHECKED(task, vrs_data_set_offsets, task->data, doubles_or_null(offsets), Rf_xlength(offsets));
  return R_NilValue;
}

SEXP set_counts(SEXP handle, SEXP successes, SEXP failures) {
  Task *task = task_of(handle);
  if (Rf_xlength(successes) != Rf_xlength(failures)) Rf_error("the counts differ in length");
  CHECKED(task, vrs_data_set_counts, task->data, REAL_RO(successes), REAL_RO(failures),
          Rf_xlength(successes));
  return R_NilValue;
}

SEXP set_survival(SEXP handle, SEXP events, SEXP strata) {
  Task *task = task_of(handle);
  CHECKED(task, vrs_data_set_events, task->data, doubles_or_null(events), Rf_xlength(events));
  CHECKED(task, vrs_data_set_strata, task->data, integers_or_null(strata), Rf_xlength(strata));
  return R_NilValue;
}

// The slots of a dgRMatrix, from the task's data. That was made from text or from a table that has
// a factor, and so is CSR.
static SEXP copy_rows(Task *task) {
  vrs_matrix matrix = {.size = sizeof matrix};
  CHECKED(task, vrs_data_matrix, task->data, &matrix);
  const int64_t *offsets = matrix.offsets;
  const int32_t *indices = matrix.indices;
  const double *values = matrix.values;
  const int64_t entries = offsets[matrix.rows];
  if (matrix.rows >= INT_MAX || entries > INT_MAX) {
    Rf_error("there are more rows or values than the %d that a Matrix can hold", INT_MAX);
  }

  const char *names[] = {"p", "j", "x", "y", "ncol", "index_base", ""};
  SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
  int *p = INTEGER(SET_VECTOR_ELT(result, 0, Rf_allocVector(INTSXP, matrix.rows + 1)));
  int *j = INTEGER(SET_VECTOR_ELT(result, 1, Rf_allocVector(INTSXP, entries)));
  double *x = REAL(SET_VECTOR_ELT(result, 2, Rf_allocVector(REALSXP, entries)));
  for (int64_t row = 0; row <= matrix.rows; ++row) p[row] = (int)offsets[row];
  for (int64_t k = 0; k < entries; ++k) {
    j[k] = indices[k];
    x[k] = values[k];
  }
  if (task_data_int(task, "labelled")) {
    double *y = REAL(SET_VECTOR_ELT(result, 3, Rf_allocVector(REALSXP, matrix.rows)));
    CHECKED(task, vrs_data_labels, task->data, y, matrix.rows);
  }
  SET_VECTOR_ELT(result, 4, Rf_ScalarInteger((int)matrix.cols));
  SET_VECTOR_ELT(result, 5, Rf_ScalarInteger((int)task_data_int(task, "index_base")));
  UNPROTECT(1);
  return result;
}

SEXP read_rows(SEXP handle, SEXP read, SEXP index_base) {
  Task *task = task_of(handle);
  SET_VECTOR_ELT(task->kept, KEPT_READ, read);
  const int32_t base = Rf_isNull(index_base) ? VRS_INDEX_BASE_AUTO : Rf_asInteger(index_base);
  CHECKED(task, vrs_data_read_libsvm_stream, on_read, task, base, &task->data);
  return copy_rows(task);
}

// Appends numbers to the task's table. If there are `levels`, they spell those that count.
SEXP append_column(SEXP handle, SEXP name, SEXP values, SEXP levels) {
  Task *task = task_of(handle);
  if (task->table == NULL) CHECKED(task, vrs_table_create, 1, &task->table);
  CHECKED(task, vrs_table_append_numbers, task->table, text_at(name, 0), REAL_RO(values),
          Rf_xlength(values));
  if (Rf_isNull(levels)) return R_NilValue;
  const char **texts = (const char **)R_alloc(Rf_xlength(levels), sizeof *texts);
  for (R_xlen_t k = 0; k < Rf_xlength(levels); ++k) texts[k] = text_at(levels, k);
  CHECKED(task, vrs_table_set_levels, task->table, text_at(name, 0), texts, Rf_xlength(levels));
  return R_NilValue;
}

// The task's options say whether the first factor has a baseline too.
SEXP encode_table(SEXP handle, SEXP baselines) {
  Task *task = task_of(handle);
  const int32_t flags = Rf_asLogical(baselines) ? VRS_TABLE_BASELINES : 0;
  CHECKED(task, vrs_data_from_table, task->table, task->options, flags, &task->data);
  return copy_rows(task);
}
