#include "fit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const method_names[ALL_METHOD_COUNT] = {
    "auto",   "svrg",      "sarah", "bb_svrg", "bb_sarah",   "sgd",   "adaptive_svrg",
    "newton", "newton_cg", "sdca",  "gram",    "coordinate", "schur", "quasi_newton"};

static void apply(vrs_options *options, const char *format, va_list arguments) {
  char text[1024];
  (void)vsnprintf(text, sizeof text, format, arguments);
  char name[64];
  char value[64];
  int used = 0;
  const char *rest = text;
  for (; sscanf(rest, " %63[^=]=%63s%n", name, value, &used) == 2; rest += used) {
    vrs_error error;
    assert_status(vrs_options_set(options, name, value, &error), VRS_OK, &error);
  }
  assert_that(rest[strspn(rest, " ")] == '\0', "\"%s\" is not name=value", rest);
}

vrs_options *options_from(const char *format, ...) {
  vrs_options *options = NULL;
  assert_ok(vrs_options_create(&options, NULL));
  va_list arguments;
  va_start(arguments, format);
  apply(options, format, arguments);
  va_end(arguments);
  return options;
}

void options_apply(vrs_options *options, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  apply(options, format, arguments);
  va_end(arguments);
}

void options_apply_loss(vrs_options *options, const Problem *problem) {
  static const char *const parameters[ALL_LOSS_COUNT] = {
      [HUBER] = "huber_delta", [TWEEDIE] = "tweedie_power", [NEGATIVE_BINOMIAL] = "nb_size"};
  const char *parameter = parameters[problem->loss];
  options_apply(options, "loss=%s", loss_name(problem->loss));
  if (parameter) options_apply(options, "%s=%.17g", parameter, problem_parameter(problem));
  if (problem->breslow) options_apply(options, "ties=breslow");
}

vrs_options *problem_options(const Problem *problem) {
  vrs_options *options = options_from("l2=%.17g", problem->l2);
  options_apply_loss(options, problem);
  if (problem->l1 != 0) options_apply(options, "l1=%.17g", problem->l1);
  if (!problem->intercept) options_apply(options, "intercept=false");
  if (problem->standardize) options_apply(options, "standardize=true");
  if (problem->factors) {
    assert_ok(vrs_options_set_penalty_factors(options, problem->factors, problem->cols, NULL));
  }
  return options;
}

static int model_int(const vrs_model *model, const char *name) {
  int64_t value = 0;
  assert_ok(vrs_model_get_int(model, name, &value, NULL));
  return (int)value;
}

double *model_point(const vrs_model *model) {
  const int outputs = model_int(model, "outputs");
  const int coefficients = outputs * model_int(model, "cols");
  double *point = new_doubles(coefficients + outputs);
  assert_ok(vrs_model_coefficients(model, point, coefficients, NULL));
  assert_ok(vrs_model_intercepts(model, point + coefficients, outputs, NULL));
  return point;
}

Fit fit_data(const vrs_data *data, const vrs_options *options) {
  Fit fit = {0};
  fit.status = vrs_fit(data, options, &fit.model, &fit.report, &fit.error);
  if (fit.status < 0) {
    assert_that(!fit.model && !fit.report, "a failed fit returned a handle");
    return fit;
  }
  fit.point = model_point(fit.model);
  fit.size = model_int(fit.model, "outputs") * (model_int(fit.model, "cols") + 1);
  return fit;
}

Fit fit_with_options(const Problem *problem, const vrs_options *options) {
  vrs_data *data = problem_data(problem);
  const Fit fit = fit_data(data, options);
  vrs_data_free(data);
  return fit;
}

Fit fit_problem(const Problem *problem, const char *format, ...) {
  vrs_options *options = problem_options(problem);
  va_list arguments;
  va_start(arguments, format);
  apply(options, format, arguments);
  va_end(arguments);
  const Fit fit = fit_with_options(problem, options);
  vrs_options_free(options);
  return fit;
}

Fit fit_by_default(const Problem *problem) { return fit_problem(problem, " "); }

void fit_free(Fit *fit) {
  vrs_model_free(fit->model);
  vrs_report_free(fit->report);
  free(fit->point);
  *fit = (Fit){0};
}

bool was_refused(const Fit *fit, const char *method) {
  if (fit->status != VRS_ERROR_OPTION && fit->status != VRS_ERROR_UNSUPPORTED) return false;
  assert_that(strcmp(method, "auto") != 0, "auto refused: %s", fit->error.message);
  assert_mentions(fit->error.message, method);
  return true;
}

double report_real(const vrs_report *report, const char *name) {
  double value = NAN;
  assert_ok(vrs_report_get_real(report, name, &value, NULL));
  return value;
}

const char *report_text(const vrs_report *report, const char *name) {
  const char *text = "";
  assert_ok(vrs_report_get_text(report, name, &text, NULL));
  return text;
}

int report_snapshots(const vrs_report *report) { return (int)report_real(report, "snapshots"); }

vrs_record report_record(const vrs_report *report, int snapshot) {
  vrs_record record = {.size = sizeof record};
  assert_ok(vrs_report_record(report, snapshot, &record, NULL));
  return record;
}

/* Two correct evaluations of one objective differ by less than this. The absolute part serves
 * exact fits, where the objective is itself rounding error. */
static double rounding(double objective) { return 1e-11 * objective + 1e-24; }

static void check_gap(double objective, double gap, double optimum, int snapshot, const char *file,
                      int line) {
  if (gap == INFINITY || (gap >= 0 && objective - optimum <= gap + rounding(objective))) return;
  fail_at(file, line, "snapshot %d reports a gap of %.6g, but is %.6g above the optimum %.15g",
          snapshot, gap, objective - optimum, optimum);
}

void check_honest(const Problem *problem, const Fit *fit, double optimum, double tolerance,
                  const char *file, int line) {
  if (fit->status < 0) check_status(fit->status, VRS_OK, &fit->error, "the fit", file, line);
  if ((fit->status == VRS_OK) != (fit->error.message[0] == '\0')) {
    fail_at(file, line, "status %d came with the message \"%s\"", fit->status, fit->error.message);
  }
  const double objective = problem_objective(problem, fit->point);
  check_near(report_real(fit->report, "objective"), objective, rounding(objective),
             "the reported objective", file, line);
  if (fit->status == VRS_OK) {
    check_near(objective, optimum, tolerance * objective + rounding(objective),
               "the converged objective", file, line);
  }
  if (strcmp(report_text(fit->report, "certificate"), "duality_gap") != 0) return;

  const int snapshots = report_snapshots(fit->report);
  const double gap = report_real(fit->report, "gap");
  for (int s = 0; s < snapshots; ++s) {
    const vrs_record record = report_record(fit->report, s);
    check_gap(record.objective, record.gap, optimum, s, file, line);
  }
  check_gap(objective, gap, optimum, snapshots, file, line);
  if (fit->status == VRS_OK) {
    check_near(gap, 0, tolerance * objective + rounding(objective), "the last gap", file, line);
  }
}

void check_solved(const Problem *problem, const Fit *fit, double optimum, const char *file,
                  int line) {
  check_status(fit->status, VRS_OK, &fit->error,
               fit->report ? report_text(fit->report, "method") : "the fit", file, line);
  check_honest(problem, fit, optimum, 1e-8, file, line);
}

void check_same_bits(const Fit *first, const Fit *second, const char *file, int line) {
  check_status(second->status, first->status, &second->error, "the second fit", file, line);
  if (!first->point || !second->point || first->size != second->size) {
    fail_at(file, line, "the fits have no points to compare: %s", first->error.message);
  }
  for (int j = 0; j < first->size; ++j) {
    check_near(second->point[j], first->point[j], 0, "an entry of the second fit", file, line);
  }
}
