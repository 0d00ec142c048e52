// Copies a task's results into plain R vectors, so that no fit holds a pointer.
#include "routines.h"

// Makes one fit of the path the task's model and report.
static void select_fit(Task &task, int index) {
  task.call(vrs_path_model, task.path, index - 1, task.model.replace());
  task.call(vrs_path_report, task.path, index - 1, task.report.replace());
}

// The coefficients that are not 0, by output and then by column, and the intercepts.
static SEXP get_model(Task &task) {
  const int64_t count = task.get(vrs_model_get_int, task.model, "nonzeros");
  auto *outputs = scratch<int64_t>(count);
  auto *columns = scratch<int64_t>(count);
  auto *values = scratch<double>(count);
  auto *intercepts = scratch<double>(task.outputs());
  task.call(vrs_model_nonzeros, task.model, outputs, columns, values, count);
  task.call(vrs_model_intercepts, task.model, intercepts, task.outputs());
  return named_list({"outputs", "columns", "values", "intercepts", ""},
                    Positions{outputs, count, 1}, Positions{columns, count, 1},
                    Doubles{values, count}, Doubles{intercepts, task.outputs()});
}

// The snapshots one after another, each with the numbers that trace_numbers names in R.
static Doubles flat_trace(Task &task) {
  constexpr int width = 7;
  const int64_t snapshots = task.get(vrs_report_get_int, task.report, "snapshots");
  auto *trace = scratch<double>(snapshots * width);
  for (int64_t row = 0; row < snapshots; ++row) {
    auto record = sized<vrs_record>();
    task.call(vrs_report_record, task.report, row, &record);
    const double values[width] = {record.passes,      record.seconds,       record.objective,
                                  record.gap,         record.gradient_norm, record.step_size,
                                  record.inner_length};
    std::copy_n(values, width, trace + row * width);
  }
  return {trace, snapshots * width};
}

static SEXP get_report(Task &task, SEXP number_names, SEXP text_names) {
  const int64_t count = Rf_xlength(number_names);
  auto *numbers = scratch<double>(count);
  for (int64_t k = 0; k < count; ++k) {
    numbers[k] = task.get(vrs_report_get_real, task.report, text_at(number_names, k));
  }
  SEXP texts = Rf_allocVector(STRSXP, Rf_xlength(text_names));
  task.keep(Kept::result, texts);
  for (R_xlen_t k = 0; k < Rf_xlength(texts); ++k) {
    const char *text = task.get(vrs_report_get_text, task.report, text_at(text_names, k));
    SET_STRING_ELT(texts, k, Rf_mkCharCE(text, CE_UTF8));
  }
  return named_list({"numbers", "texts", "trace", ""}, Doubles{numbers, count}, texts,
                    flat_trace(task));
}

static int64_t get_path_int(Task &task, const char *name) {
  return task.get(vrs_path_get_int, task.path, name);
}

static SEXP get_path_values(Task &task, const char *name) {
  return task.fill(new_doubles(get_path_int(task, "length")), vrs_path_values, task.path, name);
}

// The held-out margins, penalty after penalty.
static SEXP get_path_predictions(Task &task, int outputs) {
  const int64_t length = get_path_int(task, "length");
  const int64_t count = task.rows() * outputs;
  SEXP margins = PROTECT(new_doubles(length * count));
  for (int64_t k = 0; k < length; ++k) {
    task.call(vrs_path_predictions, task.path, k, REAL(margins) + k * count, count);
  }
  UNPROTECT(1);
  return margins;
}

// Each row's fold, from 0, or -1.
static Integers get_path_folds(Task &task) {
  auto *folds = scratch<int>(task.rows());
  task.call(vrs_path_folds, task.path, folds, task.rows());
  return {folds, task.rows()};
}

Routines result_routines() {
  return {ROUTINE(select_fit),    ROUTINE(get_model),       ROUTINE(get_report),
          ROUTINE(get_path_int),  ROUTINE(get_path_values), ROUTINE(get_path_predictions),
          ROUTINE(get_path_folds)};
}
