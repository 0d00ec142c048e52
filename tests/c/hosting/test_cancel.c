/* Cancel at each poll in turn: the call stops with a valid point, and the next one is unharmed. */
#include <math.h>
#include <stdlib.h>

#include "support/fit.h"
#include "support/oracle.h"
#include "support/sum.h"

typedef struct {
  int allowed; /* polls that let the fit go on */
  int polls;
} Countdown;

/* Asks once only: a request must not be forgotten. */
static int32_t cancel_once(void *user) {
  Countdown *countdown = user;
  return countdown->polls++ == countdown->allowed;
}

static int32_t cancel_from_progress(void *user, const vrs_record *record) {
  (void)record;
  return cancel_once(user);
}

static bool was_asked(const Countdown *countdown) { return countdown->polls > countdown->allowed; }

static void sweep_fit(const Problem *problem, double optimum, const char *settings,
                      bool by_progress) {
  vrs_data *data = problem_data(problem);
  vrs_options *options = problem_options(problem);
  options_apply(options, "%s max_passes=60", settings);
  Fit undisturbed = fit_data(data, options);
  Countdown countdown = {0};
  assert_ok(by_progress ? vrs_options_set_progress(options, cancel_from_progress, &countdown, NULL)
                        : vrs_options_set_cancel(options, cancel_once, &countdown, NULL));
  for (bool asked = true; asked; ++countdown.allowed) {
    describe_case("%s, %s, by progress %d, poll %d", settings, loss_name(problem->loss),
                  by_progress, countdown.allowed);
    countdown.polls = 0;
    Fit fit = fit_data(data, options);
    asked = was_asked(&countdown);
    assert_honest(problem, &fit, optimum, 1e-8);
    if (asked) assert_int_equal(countdown.polls, countdown.allowed + 1);
    if (fit.status == VRS_STOPPED_CANCELLED) {
      assert_true(asked);
      assert_mentions(fit.error.message, "cancel");
    } else { /* not asked, or asked at the last snapshot */
      assert_true(countdown.allowed > 0);
      assert_same_bits(&undisturbed, &fit);
    }
    fit_free(&fit);
  }
  fit_free(&undisturbed);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(every_method) {
  const char *const settings[] = {"method=svrg",     "method=sarah",     "method=bb_svrg",
                                  "method=bb_sarah", "method=sgd",       "method=adaptive_svrg",
                                  "method=newton",   "method=newton_cg", "method=sdca",
                                  "method=gram",     "method=coordinate"};
  Problem problem = problem_random(LOGISTIC, 60, 6, 0.7, 0);
  const double optimum = oracle_optimum(&problem);
  for (int s = 0; s < COUNT(settings); ++s) {
    sweep_fit(&problem, optimum, settings[s], false);
    sweep_fit(&problem, optimum, settings[s], true);
  }
  problem_free(&problem);
}

TEST(every_loss_with_and_without_l1) {
  for (int variant = 0; variant < 2 * ALL_LOSS_COUNT; ++variant) {
    Problem problem = problem_random((Loss)(variant / 2), 60, 6, 0.7, 1);
    problem.l1 = variant % 2 * 0.01;
    sweep_fit(&problem, oracle_optimum(&problem), "method=auto", false);
    problem_free(&problem);
  }
}

TEST(a_fit_on_threads) {
  Problem problem = problem_random(LOGISTIC, 30000, 8, 1, 2);
  sweep_fit(&problem, oracle_optimum(&problem), "threads=2", false);
  problem_free(&problem);
}

static void expect_endless_loop_cancelled(Problem *problem, const char *method, bool by_callback) {
  describe_case("%s, by callback %d", method, by_callback);
  vrs_options *options = options_from(
      "method=%s averaging=last inner_length=1e15 step_size=1e-12 max_passes=1e18 l2=%.17g "
      "lipschitz=10 strong_convexity=0.01",
      method, problem->l2);
  Countdown countdown = {.allowed = 3};
  assert_ok(vrs_options_set_cancel(options, cancel_once, &countdown, NULL));
  Fit fit = {0};
  if (by_callback) {
    fit.point = new_doubles(problem->cols + 1);
    fit.status = vrs_minimize(problem->rows, problem->cols, sum_of_rows, problem, options,
                              fit.point, &fit.report, &fit.error);
  } else {
    options_apply(options, "intercept=false");
    fit = fit_with_options(problem, options);
  }
  assert_status(fit.status, VRS_STOPPED_CANCELLED, &fit.error);
  assert_honest(problem, &fit, oracle_optimum(problem), 1e-8);
  fit_free(&fit);
  vrs_options_free(options);
}

TEST(in_the_middle_of_an_endless_inner_loop) {
  Problem problem = problem_random(LOGISTIC, 60, 6, 0.7, 0);
  problem.intercept = false;
  for (int variant = 0; variant < 4; ++variant) {
    expect_endless_loop_cancelled(&problem, variant % 2 ? "svrg" : "sarah", variant / 2);
    Fit next = fit_by_default(&problem);
    assert_solved(&problem, &next, oracle_optimum(&problem));
    fit_free(&next);
  }
  problem_free(&problem);
}

TEST(a_sum_from_a_callback) {
  Problem problem = problem_random(LOGISTIC, 60, 6, 0.7, 0);
  problem.l2 = 0;
  const double optimum = oracle_optimum(&problem);
  vrs_options *options = options_from(" ");
  Countdown countdown = {0};
  assert_ok(vrs_options_set_cancel(options, cancel_once, &countdown, NULL));
  for (bool asked = true; asked; ++countdown.allowed) {
    describe_case("poll %d", countdown.allowed);
    countdown.polls = 0;
    Fit fit = {.point = new_doubles(7)};
    fit.status =
        vrs_minimize(60, 7, sum_of_rows, &problem, options, fit.point, &fit.report, &fit.error);
    asked = was_asked(&countdown);
    assert_honest(&problem, &fit, optimum, 1e-8);
    if (asked) assert_int_equal(countdown.polls, countdown.allowed + 1);
    if (fit.status != VRS_OK || countdown.allowed == 0) {
      assert_status(fit.status, asked ? VRS_STOPPED_CANCELLED : VRS_OK, &fit.error);
    }
    fit_free(&fit);
  }
  vrs_options_free(options);
  problem_free(&problem);
}

enum { PATH_LENGTH = 3 };
static const double penalties[PATH_LENGTH] = {0.1, 0.03, 0.01};

static void expect_valid_path(Problem problem, const vrs_path *path, vrs_status status) {
  int64_t length = 0;
  assert_ok(vrs_path_get_int(path, "length", &length, NULL));
  assert_in_range(length, status == VRS_OK ? PATH_LENGTH : 1, PATH_LENGTH);
  problem.l2 = 0;
  for (int i = 0; i < length && i < PATH_LENGTH; ++i) {
    problem.l1 = penalties[i];
    Fit fit = {0};
    assert_ok(vrs_path_model(path, i, &fit.model, NULL));
    assert_ok(vrs_path_report(path, i, &fit.report, NULL));
    fit.point = model_point(fit.model);
    const double objective = problem_objective(&problem, fit.point);
    assert_relative(report_real(fit.report, "objective"), objective, 1e-12);
    if (status == VRS_OK || report_real(fit.report, "status") == VRS_OK) {
      assert_relative(objective, oracle_optimum(&problem), 1e-8);
    }
    fit_free(&fit);
  }
}

static void sweep_path(bool cross_validate, int threads) {
  Problem problem = problem_random(LOGISTIC, 60, 6, 0.7, 0);
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("threads=%d", threads);
  Countdown countdown = {0};
  assert_ok(vrs_options_set_cancel(options, cancel_once, &countdown, NULL));
  int cancelled = 0;
  for (bool asked = true; asked; ++countdown.allowed) {
    describe_case("cross-validate %d, %d threads, poll %d", cross_validate, threads,
                  countdown.allowed);
    countdown.polls = 0;
    vrs_path *path = NULL;
    vrs_error error;
    const vrs_status status =
        cross_validate
            ? vrs_cross_validate(data, options, penalties, PATH_LENGTH, NULL, &path, &error)
            : vrs_fit_path(data, options, penalties, PATH_LENGTH, &path, &error);
    asked = was_asked(&countdown);
    if (status != VRS_OK) assert_status(status, asked ? VRS_STOPPED_CANCELLED : VRS_OK, &error);
    if (asked) assert_int_equal(countdown.polls, countdown.allowed + 1);
    cancelled += status == VRS_STOPPED_CANCELLED;
    expect_valid_path(problem, path, status);
    vrs_path_free(path);
  }
  assert_true(cancelled > 0);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(a_path) { sweep_path(false, 1); }
TEST(cross_validation) { sweep_path(true, 1); }
TEST(cross_validation_on_threads) { sweep_path(true, 3); }

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_method),
      cmocka_unit_test(every_loss_with_and_without_l1),
      cmocka_unit_test(a_fit_on_threads),
      cmocka_unit_test(in_the_middle_of_an_endless_inner_loop),
      cmocka_unit_test(a_sum_from_a_callback),
      cmocka_unit_test(a_path),
      cmocka_unit_test(cross_validation),
      cmocka_unit_test(cross_validation_on_threads),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
