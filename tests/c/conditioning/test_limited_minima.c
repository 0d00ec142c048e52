/* Whether there is a minimum under limits, and fits whose limits are far away. */
#include <math.h>
#include <stdlib.h>

#include "support/fit.h"
#include "support/random.h"

enum { MOST_COLS = 8 };

static Fit fit_within(Problem *problem, double lower, double upper) {
  double lowers[MOST_COLS], uppers[MOST_COLS];
  for (int j = 0; j < MOST_COLS; ++j) lowers[j] = lower, uppers[j] = upper;
  problem->l2 = 0;
  vrs_options *options = problem_options(problem);
  assert_ok(vrs_options_set_limits(options, lowers, uppers, problem->cols, NULL));
  Fit fit = fit_with_options(problem, options);
  vrs_options_free(options);
  return fit;
}

static void expect_status(Problem *problem, double lower, double upper, vrs_status status) {
  Fit fit = fit_within(problem, lower, upper);
  assert_status(fit.status, status, &fit.error);
  fit_free(&fit);
}

TEST(a_direction_within_the_limits_separates) {
  Problem problem = problem_from_dense(
      LOGISTIC, 4, 3, (double[]){8, 4, 9, 7, 8, 1, 3, 9, 0, 8, 4, 7}, (double[]){0, 1, 1, 1});
  expect_status(&problem, 0, INFINITY, VRS_STOPPED_NO_MINIMUM);
  problem_free(&problem);
  problem = problem_from_dense(MULTINOMIAL, 4, 1, (double[]){3, 1, 2, 1}, (double[]){0, 1, 1, 2});
  expect_status(&problem, 0, INFINITY, VRS_STOPPED_NO_MINIMUM);
  problem_free(&problem);
  problem = problem_from_dense(COX, 5, 3, (double[]){1, 1, 0, 1, 1, 0, 0, 0, 0, 0, 0, 1, 1, 0, 1},
                               (double[]){1, 2, 3, 4, 5});
  problem.events = copy_doubles((double[]){1, 1, 0, 1, 1}, 5);
  expect_status(&problem, 0, INFINITY, VRS_STOPPED_NO_MINIMUM);
  problem_free(&problem);
}

/* With entries from 0 to 2 in two columns, each corner of the cone has whole weights up to 2. */
static bool separable_upwards(const double *x, const double *labels, int rows) {
  for (int code = 1; code < 9; ++code) {
    const int weights[] = {code % 3, code / 3};
    double lowest[2] = {INFINITY, INFINITY}, highest[2] = {-INFINITY, -INFINITY};
    for (int i = 0; i < rows; ++i, x += 2) {
      const double margin = weights[0] * x[0] + weights[1] * x[1];
      const int label = (int)labels[i];
      lowest[label] = fmin(lowest[label], margin);
      highest[label] = fmax(highest[label], margin);
    }
    x -= (ptrdiff_t)2 * rows;
    if (lowest[1] >= highest[0] && highest[1] > lowest[0]) return true;
  }
  return false;
}

TEST(tiny_tables_agree_with_a_search_of_all_directions) {
  enum { ROWS = 5 };
  for (int seed = 0; seed < 300; seed += sweep_step()) {
    describe_case("seed %d", seed);
    Random random = random_from(seed);
    double x[2 * ROWS], labels[ROWS];
    for (int e = 0; e < COUNT(x); ++e) x[e] = random_below(&random, 3);
    for (int i = 0; i < ROWS; ++i) labels[i] = i < 2 ? i : random_below(&random, 2);
    Problem problem = problem_from_dense(LOGISTIC, ROWS, 2, x, labels);
    expect_status(&problem, 0, INFINITY,
                  separable_upwards(x, labels, ROWS) ? VRS_STOPPED_NO_MINIMUM : VRS_OK);
    problem_free(&problem);
  }
}

/* The classes' common shift meets any limit on one side, so such a limit changes nothing. */
TEST(one_limit_leaves_the_softmax_as_it_is) {
  for (int seed = 0; seed < 100; seed += sweep_step()) {
    describe_case("seed %d", seed);
    Random random = random_from(seed);
    double x[6], labels[6];
    for (int i = 0; i < COUNT(x); ++i) x[i] = random_below(&random, 4), labels[i] = i % 3;
    Problem problem = problem_from_dense(MULTINOMIAL, COUNT(x), 1, x, labels);
    problem.l2 = 0;
    Fit free_fit = fit_by_default(&problem);
    expect_status(&problem, 0, INFINITY, free_fit.status);
    fit_free(&free_fit);
    problem_free(&problem);
  }
}

TEST(a_distant_limit_gives_a_monotone_likelihood_its_minimum) {
  Problem problem = problem_from_dense(COX, 6, 2, (double[]){1, 0, 3, 0, 2, 0, 5, 0, 4, 0, 0, 1},
                                       (double[]){1, 2, 3, 4, 5, 6});
  problem.events = copy_doubles((double[]){1, 1, 1, 1, 1, 0}, 6);
  const double limits[] = {50, 1e3, 1e6};
  for (int k = 0; k < COUNT(limits); ++k) {
    Fit fit = fit_within(&problem, -limits[k], limits[k]);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_relative(problem_objective(&problem, fit.point), 0.558977312, 1e-8);
    fit_free(&fit);
  }
  problem_free(&problem);
}

TEST(separable_classes_within_distant_limits_are_fitted_exactly) {
  Problem problem =
      problem_from_dense(LOGISTIC, 4, 1, (double[]){1, 2, 4, 5}, (double[]){0, 0, 1, 1});
  Fit fit = fit_within(&problem, -1000, 1000);
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_near(problem_objective(&problem, fit.point), 0, 1e-100);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(limits_that_do_not_bind_leave_an_aliased_column_at_zero) {
  for (Loss loss = 0; loss < ALL_LOSS_COUNT; ++loss) {
    describe_case("%s", loss_name(loss));
    Problem problem = problem_random(loss, 80, 3, 1, 0);
    double *copy = problem_column(&problem, 0);
    problem_append_column(&problem, copy);
    Fit limited = fit_within(&problem, -1000, 1000);
    Fit plain = fit_by_default(&problem);
    assert_status(limited.status, VRS_OK, &limited.error);
    assert_near(limited.point[3], 0, 0);
    for (int at = 0; at < plain.size; ++at) assert_near(limited.point[at], plain.point[at], 1e-6);
    fit_free(&limited);
    fit_free(&plain);
    free(copy);
    problem_free(&problem);
  }
}

TEST(the_intercept_makes_up_for_limits_that_exclude_zero) {
  const double years[] = {1961, 1962, 1963, 1964}, counts[] = {1, 2, 2, 3};
  Problem problem = problem_from_dense(POISSON, 4, 1, years, counts);
  Fit fit = fit_within(&problem, 0.5, 1);
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_near(fit.point[0], 0.5, 0);
  const double means = 1 + exp(0.5) + exp(1) + exp(1.5);
  assert_near(fit.point[1], log(8 / means) - 0.5 * 1961, 1e-7);
  fit_free(&fit);
  problem_free(&problem);
}

/* Every residual is on Huber's line, and all of them together are 1e-10 of the forced penalty. */
TEST(a_penalty_that_limits_force_is_not_counted_as_excess) {
  Problem problem = problem_from_dense(HUBER, 5, 2, (double[]){1, 0, 2, 1, 4, 0, 3, 1, 7, 1},
                                       (double[]){1.7e11, 1.8e11, 2.3e11, 3.2e11, 3.6e11});
  problem.l2 = 1;
  vrs_options *options = problem_options(&problem);
  assert_ok(vrs_options_set_limits(options, (double[]){1e11, -INFINITY}, (double[]){1e11, INFINITY},
                                   2, NULL));
  assert_ok(vrs_options_set_penalty_factors(options, (double[]){1, 0}, 2, NULL));
  Fit fit = fit_with_options(&problem, options);
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_near(fit.point[0], 1e11, 0);
  vrs_options_free(options);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(a_forced_penalty_does_not_hide_separation) {
  Problem problem = problem_from_dense(LOGISTIC, 4, 2, (double[]){1, 0, 1, 1, 1, 2, 1, 3},
                                       (double[]){0, 0, 1, 1});
  problem.l2 = 1;
  vrs_options *options = problem_options(&problem);
  assert_ok(
      vrs_options_set_limits(options, (double[]){1, -INFINITY}, (double[]){2, INFINITY}, 2, NULL));
  assert_ok(vrs_options_set_penalty_factors(options, (double[]){1, 0}, 2, NULL));
  Fit fit = fit_with_options(&problem, options);
  assert_status(fit.status, VRS_STOPPED_NO_MINIMUM, &fit.error);
  vrs_options_free(options);
  fit_free(&fit);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_direction_within_the_limits_separates),
      cmocka_unit_test(tiny_tables_agree_with_a_search_of_all_directions),
      cmocka_unit_test(one_limit_leaves_the_softmax_as_it_is),
      cmocka_unit_test(a_distant_limit_gives_a_monotone_likelihood_its_minimum),
      cmocka_unit_test(separable_classes_within_distant_limits_are_fitted_exactly),
      cmocka_unit_test(limits_that_do_not_bind_leave_an_aliased_column_at_zero),
      cmocka_unit_test(the_intercept_makes_up_for_limits_that_exclude_zero),
      cmocka_unit_test(a_penalty_that_limits_force_is_not_counted_as_excess),
      cmocka_unit_test(a_forced_penalty_does_not_hide_separation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
