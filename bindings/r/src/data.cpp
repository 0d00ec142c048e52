// R's matrices and frames into the library, and the matrices of frames and LIBSVM text out of it.
#include <climits>

#include "callbacks.h"
#include "routines.h"

static void set_matrix(Task &task, vrs_matrix &matrix, SEXP owner, SEXP values, Doubles labels) {
  if (labels.size > 0 && labels.size != matrix.rows) Rf_error("there must be one label a row");
  matrix.size = sizeof matrix;
  matrix.value_type = VRS_TYPE_FLOAT64;
  matrix.capacity = Rf_xlength(values);
  matrix.values = REAL_RO(values);
  task.keep(Kept::matrix, owner);  // the library may borrow its buffers
  task.call(vrs_data_from_matrix, &matrix, labels.data, task.data.replace());
}

static void set_dense(Task &task, SEXP x, Doubles labels) {
  vrs_matrix matrix{};
  matrix.layout = VRS_LAYOUT_COL_MAJOR;
  matrix.index_base = 1;
  matrix.rows = Rf_nrows(x);
  matrix.cols = Rf_ncols(x);
  set_matrix(task, matrix, x, x, labels);
}

// `slots` holds the dimensions, offsets, indices and values.
static void set_sparse(Task &task, SEXP slots, bool by_row, Doubles labels) {
  vrs_matrix matrix{};
  matrix.layout = by_row ? VRS_LAYOUT_CSR : VRS_LAYOUT_CSC;
  matrix.offset_type = matrix.index_type = VRS_TYPE_INT32;
  matrix.rows = INTEGER_ELT(VECTOR_ELT(slots, 0), 0);
  matrix.cols = INTEGER_ELT(VECTOR_ELT(slots, 0), 1);
  matrix.offsets = INTEGER_RO(VECTOR_ELT(slots, 1));
  matrix.indices = INTEGER_RO(VECTOR_ELT(slots, 2));
  set_matrix(task, matrix, slots, VECTOR_ELT(slots, 3), labels);
}

static void set_rows(Task &task, Doubles weights, Doubles offsets) {
  task.call(vrs_data_set_weights, task.data, weights.data, weights.size);
  task.call(vrs_data_set_offsets, task.data, offsets.data, offsets.size);
}

static void set_counts(Task &task, Doubles successes, Doubles failures) {
  if (successes.size != failures.size) Rf_error("the counts differ in length");
  task.call(vrs_data_set_counts, task.data, successes.data, failures.data, successes.size);
}

static void set_survival(Task &task, Doubles events, Integers strata) {
  task.call(vrs_data_set_events, task.data, events.data, events.size);
  task.call(vrs_data_set_strata, task.data, strata.data, strata.size);
}

// The slots of a dgRMatrix, from the task's data. That was made from text or from a table that has
// a factor, and so is CSR.
static SEXP copy_rows(Task &task) {
  auto matrix = sized<vrs_matrix>();
  task.call(vrs_data_matrix, task.data, &matrix);
  const auto *offsets = static_cast<const int64_t *>(matrix.offsets);
  const int64_t entries = offsets[matrix.rows];
  if (matrix.rows >= INT_MAX || entries > INT_MAX) {
    Rf_error("there are more rows or values than the %d that a Matrix can hold", INT_MAX);
  }
  const bool labelled = task.get(vrs_data_get_int, task.data, "labelled") != 0;
  SEXP y = labelled ? task.fill(new_doubles(matrix.rows), vrs_data_labels, task.data) : R_NilValue;
  task.keep(Kept::result, y);
  return named_list({"y", "p", "j", "x", "ncol", "index_base", ""}, y,
                    Positions{offsets, matrix.rows + 1, 0},
                    Integers{static_cast<const int *>(matrix.indices), entries},
                    Doubles{static_cast<const double *>(matrix.values), entries}, matrix.cols,
                    task.get(vrs_data_get_int, task.data, "index_base"));
}

static SEXP read_rows(Task &task, SEXP read, SEXP index_base) {
  task.keep(Kept::read, read);
  const int32_t base = Rf_isNull(index_base) ? VRS_INDEX_BASE_AUTO : Rf_asInteger(index_base);
  task.call(vrs_data_read_libsvm_stream, on_read, &task, base, task.data.replace());
  return copy_rows(task);
}

// Appends numbers to the task's table. If there are `levels`, they spell those that count.
static void append_column(Task &task, const char *name, Doubles values, SEXP levels) {
  if (task.table == nullptr) task.call(vrs_table_create, 1, task.table.replace());
  task.call(vrs_table_append_numbers, task.table, name, values.data, values.size);
  if (Rf_isNull(levels)) return;
  auto *texts = scratch<const char *>(Rf_xlength(levels));
  for (R_xlen_t k = 0; k < Rf_xlength(levels); ++k) texts[k] = text_at(levels, k);
  task.call(vrs_table_set_levels, task.table, name, texts, Rf_xlength(levels));
}

// The task's options say whether the first factor has a baseline too.
static SEXP encode_table(Task &task, bool baselines) {
  const int32_t flags = baselines ? VRS_TABLE_BASELINES : 0;
  task.call(vrs_data_from_table, task.table, task.options, flags, task.data.replace());
  return copy_rows(task);
}

Routines data_routines() {
  return {ROUTINE(set_dense),     ROUTINE(set_sparse),   ROUTINE(set_rows),
          ROUTINE(set_counts),    ROUTINE(set_survival), ROUTINE(read_rows),
          ROUTINE(append_column), ROUTINE(encode_table)};
}
