/* Living in someone else's process: forks, garbage collectors and floating-point state. */
#define _DEFAULT_SOURCE /* for fork() */

#include <fenv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/fit.h"
#include "support/oracle.h"

TEST(a_threaded_fit_works_in_a_child_forked_after_one) {
  Problem problem = problem_random(LOGISTIC, 12000, 20, 1, 0);
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("threads=2");
  Fit parent = fit_data(data, options);
  assert_status(parent.status, VRS_OK, &parent.error);
  assert_near(report_real(parent.report, "threads"), 2, 0);

  const pid_t child = fork();
  assert_true(child >= 0);
  if (child == 0) {
    alarm(120); /* a hang becomes a failure */
    vrs_model *model = NULL;
    double coefficients[20] = {0};
    bool same = vrs_fit(data, options, &model, NULL, NULL) == VRS_OK &&
                vrs_model_coefficients(model, coefficients, 20, NULL) == VRS_OK;
    for (int j = 0; j < 20; ++j) same = same && coefficients[j] == parent.point[j];
    _exit(same ? 0 : 1);
  }
  int outcome = -1;
  assert_int_equal(waitpid(child, &outcome, 0), child);
  assert_int_equal(outcome, 0);
  fit_free(&parent);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(no_handle_depends_on_another) {
  Problem problem = problem_random(SQUARED, 30, 3, 1, 0);
  const double optimum = oracle_optimum(&problem);
  Fit start = fit_problem(&problem, "l2=3");
  vrs_options *original = problem_options(&problem);
  double *factors = copy_doubles((double[]){1, 1, 1}, 3);
  assert_ok(vrs_options_set_penalty_factors(original, factors, 3, NULL));
  assert_ok(vrs_options_set_start(original, start.model, NULL));
  vrs_options *options = NULL;
  assert_ok(vrs_options_copy(original, &options, NULL));
  const double start_objective = problem_objective(&problem, start.point);
  factors[0] = NAN;
  free(factors);
  fit_free(&start);
  options_apply(original, "l2=7");
  vrs_options_free(original);

  Fit fit = fit_with_options(&problem, options); /* frees the data */
  vrs_options_free(options);
  assert_solved(&problem, &fit, optimum);
  assert_relative(report_record(fit.report, 0).objective, start_objective, 1e-12);
  fit_free(&fit);
  problem_free(&problem);

  vrs_data_free(NULL);
  vrs_options_free(NULL);
  vrs_model_free(NULL);
  vrs_report_free(NULL);
  vrs_path_free(NULL);
}

TEST(labels_and_weights_are_copied) {
  Problem problem = problem_random(LOGISTIC, 30, 3, 1, 0);
  double *lent = copy_doubles(problem.labels, 30);
  vrs_data *data = NULL;
  assert_ok(
      vrs_data_from_csr(30, 3, problem.starts, problem.indices, problem.values, lent, &data, NULL));
  for (int i = 0; i < 30; ++i) lent[i] = 1;
  assert_ok(vrs_data_set_weights(data, lent, 30, NULL));
  memset(lent, 0, 30 * sizeof(double));
  assert_ok(vrs_data_set_offsets(data, lent, 30, NULL));
  for (int i = 0; i < 30; ++i) lent[i] = NAN;
  Fit fit = fit_data(data, NULL);
  assert_solved(&problem, &fit, oracle_optimum(&problem));
  fit_free(&fit);
  vrs_data_free(data);
  free(lent);
  problem_free(&problem);
}

static int32_t fit_and_collect(void *data, const vrs_record *record) {
  (void)record;
  vrs_model *model = NULL;
  const vrs_status status = vrs_fit(data, NULL, &model, NULL, NULL);
  vrs_model_free(model);
  return status;
}

TEST(a_callback_may_fit_and_free) {
  Problem problem = problem_random(LOGISTIC, 30, 3, 1, 0);
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("l2=0.3");
  Fit plain = fit_data(data, options);
  assert_ok(vrs_options_set_progress(options, fit_and_collect, data, NULL));
  Fit nested = fit_data(data, options);
  assert_same_bits(&plain, &nested);
  fit_free(&plain);
  fit_free(&nested);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

static int32_t note_flushing(void *user, const vrs_record *record) {
  (void)record;
  volatile double smallest = 0x1p-1022;
  if (smallest / 4 == 0 || fegetround() != FE_TONEAREST) *(bool *)user = true;
  return 0;
}

TEST(subnormal_numbers_and_rounding_are_left_alone) {
  Problem problem = problem_random(LOGISTIC, 30, 3, 1, 0);
  bool changed = false;
  for (int m = 0; m < METHOD_COUNT; ++m) {
    vrs_options *options = options_from("method=%s max_passes=10", method_names[m]);
    assert_ok(vrs_options_set_progress(options, note_flushing, &changed, NULL));
    Fit fit = fit_with_options(&problem, options);
    assert_true(fit.status >= 0);
    note_flushing(&changed, NULL);
    assert_false(changed);
    fit_free(&fit);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_threaded_fit_works_in_a_child_forked_after_one),
      cmocka_unit_test(no_handle_depends_on_another),
      cmocka_unit_test(labels_and_weights_are_copied),
      cmocka_unit_test(a_callback_may_fit_and_free),
      cmocka_unit_test(subnormal_numbers_and_rounding_are_left_alone),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
