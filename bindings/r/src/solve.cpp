// The calls that do the work. A fit leaves its results in the task, and returns why it stopped
// early, or NULL.
#include "callbacks.h"
#include "routines.h"

static const char *fit_one(Task &task) {
  return task.call(vrs_fit, task.data, task.options, task.model.replace(), task.report.replace());
}

static const char *fit_path(Task &task, Doubles penalties) {
  return task.call(vrs_fit_path, task.data, task.options, penalties.data, penalties.size,
                   task.path.replace());
}

static const char *cross_validate(Task &task, Doubles penalties, Integers folds) {
  return task.call(vrs_cross_validate, task.data, task.options, penalties.data, penalties.size,
                   task.row_codes(folds), task.path.replace());
}

static void set_sum(Task &task, SEXP sum, int64_t dimension) {
  task.keep(Kept::sum, sum);
  task.dimension = dimension;
}

// Returns the solution; the report tells how the fit ended.
static Doubles minimize(Task &task, Doubles start, int terms, SEXP sum) {
  set_sum(task, sum, start.size);
  auto *x = scratch<double>(start.size);
  std::copy_n(start.data, start.size, x);
  task.call(vrs_minimize, terms, start.size, on_sum, &task, task.options, x, task.report.replace());
  return {x, start.size};
}

// NULL, or where a derivative disagrees with finite differences, counting from 0.
template <class Check, class... Arguments>
static SEXP find_mismatch(Task &task, Check check, const Arguments &...arguments) {
  auto mismatch = sized<vrs_mismatch>();
  const vrs_status status = check(arguments..., &mismatch, &task.error);
  task.check(status == VRS_ERROR_MISMATCH ? VRS_OK : status);
  if (status == VRS_OK) return R_NilValue;
  return named_list({"term", "coordinate", "given", "expected", ""}, mismatch.term,
                    mismatch.coordinate, mismatch.given, mismatch.expected);
}

static SEXP check_sum(Task &task, Doubles at, int terms, SEXP sum) {
  set_sum(task, sum, at.size);
  return find_mismatch(task, vrs_check_sum, terms, at.size, on_sum, &task, at.data);
}

static SEXP check_loss(Task &task) {
  return find_mismatch(task, vrs_check_loss, task.data, on_loss, &task, task.loss_flags, nullptr);
}

Routines solve_routines() {
  return {ROUTINE(fit_one),  ROUTINE(fit_path),  ROUTINE(cross_validate),
          ROUTINE(minimize), ROUTINE(check_sum), ROUTINE(check_loss)};
}
