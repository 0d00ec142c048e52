/* Linear fits with the caller's loss. */
#include <math.h>
#include <stdlib.h>

#include "support/awkward.h"
#include "support/fit.h"
#include "support/oracle.h"
#include "support/sum.h"

static vrs_options *custom_options(const Problem *problem, vrs_loss_fn loss, void *user,
                                   int32_t flags) {
  vrs_options *options =
      options_from("l2=%.17g intercept=%s", problem->l2, problem->intercept ? "true" : "false");
  if (problem->l1 > 0) options_apply(options, "l1=%.17g", problem->l1);
  assert_ok(vrs_options_set_loss(options, loss, user, flags, NULL));
  return options;
}

static void expect_builtin_optimum(unsigned traits) {
  for (int seed = 0; seed < 2 * LOSS_COUNT; ++seed) {
    if (seed % LOSS_COUNT == MULTINOMIAL) continue;
    Problem problem = awkward_problem(traits, seed);
    const double optimum = oracle_optimum(&problem);
    for (int32_t flags = 0; flags <= VRS_LOSS_HAS_SECOND; ++flags) {
      describe_awkward(&problem, traits, seed, flags ? "with second" : "without second");
      vrs_options *options = custom_options(&problem, loss_of_rows, &problem, flags);
      Fit fit = fit_with_options(&problem, options);
      assert_solved(&problem, &fit, optimum);
      assert_string_equal(report_text(fit.report, "certificate"), "estimate");
      const char *name = NULL;
      assert_ok(vrs_model_get_text(fit.model, "loss", &name, NULL));
      assert_string_equal(name, "custom");
      fit_free(&fit);
      vrs_options_free(options);
    }
    problem_free(&problem);
  }
}

TEST(weights_and_offsets) { expect_builtin_optimum(WEIGHTED | ROW_OFFSETS); }
TEST(wide_data) { expect_builtin_optimum(WIDE); }
TEST(badly_scaled_data) { expect_builtin_optimum(SCALED | SHIFTED); }
TEST(lasso) { expect_builtin_optimum(LASSO); }
TEST(no_penalty) { expect_builtin_optimum(UNPENALISED); }

/* Huber's loss has no curvature far from the labels, where Newton's decrement means nothing. */
TEST(a_flat_stretch_is_not_taken_for_an_exact_fit) {
  Problem problem = awkward_problem_of(HUBER, LASSO, 171);
  vrs_options *options = custom_options(&problem, loss_of_rows, &problem, VRS_LOSS_HAS_SECOND);
  Fit fit = fit_with_options(&problem, options);
  assert_solved(&problem, &fit, oracle_optimum(&problem));
  fit_free(&fit);
  vrs_options_free(options);
  problem_free(&problem);
}

TEST(named_methods_are_right_or_say_that_they_are_not) {
  Problem problem = problem_random(LOGISTIC, 80, 5, 0.7, 0);
  problem.l2 = 0.1;
  const double optimum = oracle_optimum(&problem);
  for (int m = 1; m < METHOD_COUNT; ++m) {
    describe_case("%s", method_names[m]);
    vrs_options *options = custom_options(&problem, loss_of_rows, &problem, VRS_LOSS_HAS_SECOND);
    options_apply(options, "method=%s max_passes=500", method_names[m]);
    Fit fit = fit_with_options(&problem, options);
    if (!was_refused(&fit, method_names[m])) assert_honest(&problem, &fit, optimum, 1e-8);
    fit_free(&fit);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

typedef enum {
  NO_FAULT,
  ABORT,
  NAN_VALUE,
  INFINITE_VALUE,
  NAN_FIRST,
  NAN_SECOND,
  FAULT_COUNT
} Fault;

typedef struct {
  Problem problem;
  Fault fault;
  int first_bad_call;
  int last_bad_call;
  int calls;
  int64_t rows_seen;
  bool asked_for_second;
} Watched;

static int32_t watched_loss(void *user, int64_t count, const int64_t *rows, const double *labels,
                            const double *margins, double *values, double *first, double *second) {
  Watched *watched = user;
  const int call = watched->calls++;
  watched->rows_seen += count;
  if (second) watched->asked_for_second = true;
  loss_of_rows(&watched->problem, count, rows, labels, margins, values, first, second);
  if (call < watched->first_bad_call || call > watched->last_bad_call) return 0;
  if (watched->fault == NAN_VALUE) values[count / 2] = NAN;
  if (watched->fault == INFINITE_VALUE) values[count / 2] = INFINITY;
  if (watched->fault == NAN_FIRST) first[count / 2] = NAN;
  if (watched->fault == NAN_SECOND && second) second[count / 2] = NAN;
  return watched->fault == ABORT;
}

TEST(rows_come_in_blocks) {
  for (int wide = 0; wide < 2; ++wide) {
    Watched watched = {.problem =
                           problem_random(LOGISTIC, 600, wide ? 1500 : 5, wide ? 0.01 : 1, 0)};
    vrs_options *options = custom_options(&watched.problem, watched_loss, &watched, 0);
    Fit fit = fit_with_options(&watched.problem, options);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_true(watched.rows_seen >= 50 * (int64_t)watched.calls);
    assert_false(watched.asked_for_second);
    fit_free(&fit);
    vrs_options_free(options);
    problem_free(&watched.problem);
  }
}

static void expect_fault_handled(Watched *watched, double optimum) {
  describe_case("l1 %g, fault %d in calls %d to %d", watched->problem.l1, watched->fault,
                watched->first_bad_call, watched->last_bad_call);
  vrs_options *options =
      custom_options(&watched->problem, watched_loss, watched, VRS_LOSS_HAS_SECOND);
  watched->calls = 0;
  Fit fit = fit_with_options(&watched->problem, options);
  const bool struck = watched->calls > watched->first_bad_call;
  if (struck &&
      (watched->fault == ABORT || (watched->first_bad_call == 0 && watched->fault != NAN_SECOND))) {
    assert_status(fit.status, VRS_ERROR_CALLBACK, &fit.error);
  }
  if (fit.status == VRS_ERROR_CALLBACK) {
    assert_mentions(fit.error.message, "callback");
    if (watched->fault == ABORT) assert_int_equal(watched->calls, watched->first_bad_call + 1);
  } else {
    assert_honest(&watched->problem, &fit, optimum, 1e-8);
  }
  fit_free(&fit);
  vrs_options_free(options);
}

TEST(a_loss_that_aborts_or_is_not_finite) {
  Watched watched = {.problem = problem_random(LOGISTIC, 50, 4, 1, 0)};
  for (int lasso = 0; lasso < 2; ++lasso) {
    watched.problem.l1 = lasso * 0.02;
    const double optimum = oracle_optimum(&watched.problem);
    for (watched.fault = ABORT; watched.fault < FAULT_COUNT; ++watched.fault) {
      for (int run = 0; run < 24; ++run) {
        watched.first_bad_call = run / 2;
        watched.last_bad_call = run % 2 ? INT32_MAX : watched.first_bad_call;
        expect_fault_handled(&watched, optimum);
      }
    }
  }
  problem_free(&watched.problem);
}

/* exp(z) - y z, without the constant that keeps Poisson loss positive, and with counts from `user`.
 */
static int32_t bare_poisson(void *user, int64_t count, const int64_t *rows, const double *labels,
                            const double *margins, double *values, double *first, double *second) {
  const double *counts = user;
  for (int64_t k = 0; k < count; ++k) {
    if (labels[k] != 0) return 1;
    values[k] = exp(margins[k]) - counts[rows[k]] * margins[k];
    first[k] = exp(margins[k]) - counts[rows[k]];
    if (second) second[k] = exp(margins[k]);
  }
  return 0;
}

TEST(a_negative_loss_on_dense_floats_without_labels) {
  const float x[] = {0, 0, 1, 1};
  double counts[] = {1500, 2500, 10, 30};
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_COL_MAJOR,
                             .value_type = VRS_TYPE_FLOAT32,
                             .rows = 4,
                             .cols = 1,
                             .values = x};
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_matrix(&matrix, NULL, &data, NULL));
  vrs_options *options = options_from("l2=0 tolerance=1e-12");
  assert_ok(vrs_options_set_loss(options, bare_poisson, counts, VRS_LOSS_HAS_SECOND, NULL));
  Fit fit = fit_data(data, options);
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_near(fit.point[0], log(20.0 / 2000), 1e-4);
  assert_near(fit.point[1], log(2000), 1e-4);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(weights_and_offsets),
      cmocka_unit_test(wide_data),
      cmocka_unit_test(badly_scaled_data),
      cmocka_unit_test(lasso),
      cmocka_unit_test(no_penalty),
      cmocka_unit_test(a_flat_stretch_is_not_taken_for_an_exact_fit),
      cmocka_unit_test(named_methods_are_right_or_say_that_they_are_not),
      cmocka_unit_test(rows_come_in_blocks),
      cmocka_unit_test(a_loss_that_aborts_or_is_not_finite),
      cmocka_unit_test(a_negative_loss_on_dense_floats_without_labels),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
