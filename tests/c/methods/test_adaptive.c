/* adaptive_svrg on the kinds of sum that its sampling and its extrapolation are there for. The
 * first two would take plain SVRG thousands of passes. */
#include <math.h>
#include <stdlib.h>

#include "support/fit.h"
#include "support/oracle.h"
#include "support/sum.h"

enum { ROWS = 1000, COLS = 6 };

static Problem dense_rows(Loss loss, int seed) {
  Problem problem = problem_random(loss, ROWS, COLS, 1, seed);
  problem.intercept = false;
  problem.l2 = 0;
  return problem;
}

static Fit fit_as_sum(Problem *problem, const char *settings) {
  vrs_options *options = options_from("%s l1=%.17g l2=%.17g", settings, problem->l1, problem->l2);
  Fit fit = {.point = new_doubles(COLS + 1), .size = COLS};
  fit.status =
      vrs_minimize(ROWS, COLS, sum_of_rows, problem, options, fit.point, &fit.report, &fit.error);
  vrs_options_free(options);
  return fit;
}

static double passes_to(const Fit *fit, double objective) {
  for (int s = 0; s < report_snapshots(fit->report); ++s) {
    const vrs_record record = report_record(fit->report, s);
    if (record.objective <= objective) return record.passes;
  }
  return INFINITY;
}

/* Both as a linear model and through the callback. Frees the problem. */
static void expect_solved_within(Problem problem, double budget) {
  const char *const settings = "method=adaptive_svrg";
  const double optimum = oracle_optimum(&problem);
  for (int as_sum = 0; as_sum < 2; ++as_sum) {
    describe_case("%s, l1 %g, as a sum %d", loss_name(problem.loss), problem.l1, as_sum);
    Fit fit = as_sum ? fit_as_sum(&problem, settings) : fit_problem(&problem, "%s", settings);
    assert_solved(&problem, &fit, optimum);
    const double passes = passes_to(&fit, optimum * (1 + 1e-8));
    assert_that(passes <= budget, "%g passes", passes);
    fit_free(&fit);
  }
  problem_free(&problem);
}

TEST(a_few_terms_ten_thousand_times_stiffer) {
  for (int seed = 0; seed < 3; ++seed) {
    Problem problem = dense_rows(SQUARED, seed);
    for (int i = 0; i < ROWS; i += ROWS / 4) {
      for (int j = 0; j < COLS; ++j) problem.values[i * COLS + j] *= 100;
    }
    expect_solved_within(problem, 100);
  }
}

/* The last column almost repeats the first: the condition number is some 1e5. */
TEST(a_direction_far_flatter_than_a_loop_can_cross) {
  for (Loss loss = 0; loss <= POISSON; ++loss) {
    for (int lasso = 0; lasso < 2; ++lasso) {
      Problem problem = dense_rows(loss, 1);
      problem.l1 = lasso * 1e-6;
      for (double *row = problem.values; row < problem.values + (size_t)ROWS * COLS; row += COLS) {
        row[COLS - 1] = row[0] + 0.01 * row[COLS - 1];
      }
      expect_solved_within(problem, 100);
    }
  }
}

/* Both kinds of inner loop must weigh the draws without bias. */
TEST(weights_that_differ_by_four_orders) {
  for (Loss loss = 0; loss <= MULTINOMIAL; ++loss) {
    for (int lasso = 0; lasso < 2; ++lasso) {
      describe_case("%s, lasso %d", loss_name(loss), lasso);
      Problem problem = problem_random(loss, ROWS, COLS, 0.5, 2);
      problem.l1 = lasso * 0.01;
      problem.weights = new_doubles(ROWS);
      for (int i = 0; i < ROWS; ++i) problem.weights[i] = i % 20 == 0 ? 1e4 : i % 3;
      Fit fit = fit_problem(&problem, "method=adaptive_svrg max_passes=200");
      assert_solved(&problem, &fit, oracle_optimum(&problem));
      fit_free(&fit);
      problem_free(&problem);
    }
  }
}

TEST(the_objective_never_rises) {
  Problem problem = dense_rows(POISSON, 3);
  for (int i = 0; i < ROWS; i += 100) problem.labels[i] *= 1000;
  Fit fit = fit_as_sum(&problem, "method=adaptive_svrg");
  assert_solved(&problem, &fit, oracle_optimum(&problem));
  for (int s = 1; s < report_snapshots(fit.report); ++s) {
    const double before = report_record(fit.report, s - 1).objective;
    assert_true(report_record(fit.report, s).objective <= before * (1 + 1e-15));
  }
  fit_free(&fit);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_few_terms_ten_thousand_times_stiffer),
      cmocka_unit_test(a_direction_far_flatter_than_a_loop_can_cross),
      cmocka_unit_test(weights_that_differ_by_four_orders),
      cmocka_unit_test(the_objective_never_rises),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
