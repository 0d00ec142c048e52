/* Input at the edge of making sense: it is solved, or refused or stopped with the reason. */
#include <math.h>
#include <stdlib.h>

#include "support/fit.h"
#include "support/oracle.h"

static void expect_solved_and_no_method_lies(const Problem *problem, double optimum) {
  for (int m = 0; m < METHOD_COUNT; ++m) {
    describe_case("%s, %s, l1 %g, l2 %g, intercept %d, standardize %d", method_names[m],
                  loss_name(problem->loss), problem->l1, problem->l2, problem->intercept,
                  problem->standardize);
    Fit fit = fit_problem(problem, "method=%s max_passes=300", method_names[m]);
    if (m == 0) assert_solved(problem, &fit, optimum);
    if (!was_refused(&fit, method_names[m])) assert_honest(problem, &fit, optimum, 1e-8);
    fit_free(&fit);
  }
}

static void expect_every_model_solves(int rows, int cols, const double *x) {
  const double classes[] = {0, 1, 1, 0, 1, 1};
  const double counts[] = {0, 2, 1, 2, 2, 1};
  const double shares[] = {0.1, 1, 0.5, 1, 1, 0.5};
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    const double *labels = loss == BINOMIAL || loss == GAMMA ? shares : counts;
    Problem problem = problem_from_dense(loss, rows, cols, x, loss < SQUARED ? classes : labels);
    for (int variant = 0; variant < 6; ++variant) {
      problem.intercept = variant % 2;
      problem.l1 = variant < 2 ? 0 : 0.01;
      problem.l2 = variant < 4 ? 0.1 : 0;
      expect_solved_and_no_method_lies(&problem, oracle_optimum(&problem));
    }
    problem.intercept = problem.standardize = true;
    expect_solved_and_no_method_lies(&problem, oracle_optimum(&problem));
    problem_free(&problem);
  }
}

TEST(one_column) { expect_every_model_solves(6, 1, (double[]){1, -2, 0.5, 3, 1.5, -1}); }

TEST(empty_rows_and_columns) {
  const double x[] = {0, 0, 0, 0, 2, 0, 0, 0, 0, 0, -1, 0, 0, 0.5, 0, 0, 0, 0};
  expect_every_model_solves(6, 3, x);
}

TEST(all_zeros) { expect_every_model_solves(6, 2, (double[12]){0}); }

TEST(all_ones) { expect_every_model_solves(6, 2, (double[]){1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}); }

TEST(constant_columns_give_the_intercept_only_fit) {
  for (int value = 0; value < 2; ++value) {
    const double x[] = {value, value, value, value};
    Problem problem = problem_from_dense(LOGISTIC, 4, 1, x, (double[]){0, 1, 1, 1});
    Fit fit = fit_problem(&problem, "tolerance=1e-14");
    assert_near(fit.point[0], 0, 1e-6);
    assert_near(fit.point[1], log(3), 1e-6);
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(a_constant_response_is_an_exact_fit) {
  const double levels[] = {0, 3, 0.1, 1e6 / 7};
  for (Loss loss = SQUARED; loss <= POISSON; ++loss) {
    for (int c = loss == POISSON; c < COUNT(levels); ++c) {
      describe_case("%s, y = %g", loss_name(loss), levels[c]);
      Problem problem = problem_random(loss, 20, 3, 0.7, 2);
      for (int i = 0; i < problem.rows; ++i) problem.labels[i] = levels[c];
      Fit fit = fit_by_default(&problem);
      assert_status(fit.status, VRS_OK, &fit.error);
      for (int j = 0; j < 3; ++j) assert_near(fit.point[j], 0, 1e-7);
      assert_near(fit.point[3], loss == POISSON ? log(levels[c]) : levels[c], 1e-7);
      fit_free(&fit);
      problem_free(&problem);
    }
  }
}

TEST(one_row_fits_and_predicts) {
  Problem problem = problem_from_dense(SQUARED, 1, 2, (double[]){1, 2}, (double[]){3});
  problem.intercept = false;
  expect_solved_and_no_method_lies(&problem, 0.75); /* w = (0.5, 1) */

  Fit fit = fit_problem(&problem, "tolerance=1e-14");
  vrs_data *data = problem_data(&problem);
  double margin = 0;
  assert_ok(vrs_predict(fit.model, data, VRS_PREDICT_MARGIN, &margin, 1, NULL));
  assert_near(margin, 2.5, 1e-6);
  vrs_data_free(data);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(a_cold_start_that_is_the_optimum) {
  const double x[] = {1, 1, -1, -1};
  Problem problem = problem_from_dense(LOGISTIC, 4, 1, x, (double[]){0, 1, 0, 1});
  for (int m = 0; m < METHOD_COUNT; ++m) {
    describe_case("%s", method_names[m]);
    Fit fit = fit_problem(&problem, "method=%s", method_names[m]);
    assert_solved(&problem, &fit, log(2));
    assert_true(fit.point[0] == 0 && fit.point[1] == 0);
    fit_free(&fit);
  }
  problem_free(&problem);
}

static void expect_no_minimum(const Problem *problem, const char *words) {
  for (int m = 0; m < METHOD_COUNT; ++m) {
    describe_case("%s, %s", method_names[m], loss_name(problem->loss));
    Fit fit = fit_problem(problem, "method=%s max_passes=1000", method_names[m]);
    if (m == 0) {
      assert_status(fit.status, VRS_STOPPED_NO_MINIMUM, &fit.error);
      assert_mentions(fit.error.message, words);
    }
    if (!was_refused(&fit, method_names[m])) {
      assert_that(fit.status > 0, "status %d: %s", fit.status, fit.error.message);
      for (int j = 0; j < fit.size; ++j) assert_true(isfinite(fit.point[j]));
    }
    fit_free(&fit);
  }
}

TEST(separable_data_without_a_penalty_is_not_converged) {
  Problem problem = problem_from_dense(LOGISTIC, 2, 1, (double[]){-1, 1}, (double[]){0, 1});
  problem.l2 = 0;
  expect_no_minimum(&problem, "separable");
  problem_free(&problem);

  problem = problem_from_dense(MULTINOMIAL, 3, 1, (double[]){-1, 0, 1}, (double[]){0, 1, 2});
  problem.l2 = 0;
  expect_no_minimum(&problem, "separable");
  problem_free(&problem);
}

TEST(separation_by_an_unpenalised_column_is_not_converged) {
  const double x[] = {-1, 0.3, 1, 0.5, -2, 1, 3, -1};
  Problem problem = problem_from_dense(LOGISTIC, 4, 2, x, (double[]){0, 1, 0, 1});
  problem.factors = copy_doubles((double[]){0, 1}, 2);
  expect_no_minimum(&problem, "separable");
  problem_free(&problem);
}

TEST(counts_that_are_all_zero_have_no_minimum) {
  Problem problem = problem_from_dense(POISSON, 3, 1, (double[]){1, -2, 3}, (double[]){0, 0, 0});
  Fit fit = fit_by_default(&problem);
  assert_that(fit.status == VRS_STOPPED_NO_MINIMUM || fit.status == VRS_ERROR_DATA, "%s: %s",
              vrs_status_name(fit.status), fit.error.message);
  fit_free(&fit);
  problem_free(&problem);
}

/* With one huge entry, the fit is that of the other rows or of no such column, by its sign. */
TEST(the_largest_accepted_values_are_never_a_false_success) {
  const double sizes[] = {1e8, -1e8, 1e15, -1e15, 1e30, -1e30};
  for (Loss loss = LOGISTIC; loss <= SQUARED; loss += 2) {
    for (int s = 0; s < COUNT(sizes); ++s) {
      Problem problem = problem_random(loss, 20, 2, 1, 3);
      problem.values[9] = sizes[s];
      Problem without = problem;
      without.weights = new_doubles(20);
      for (int i = 0; i < 20; ++i) without.weights[i] = i != 4;
      without.l2 *= 20.0 / 19;
      double point[3] = {0};
      oracle_solve(&without, point);
      const double known = fmin(problem_objective(&problem, point), oracle_optimum(&problem));
      for (int m = 0; m < METHOD_COUNT; ++m) {
        describe_case("%s, %s, an entry of %g", method_names[m], loss_name(loss), sizes[s]);
        Fit fit = fit_problem(&problem, "method=%s max_passes=300", method_names[m]);
        assert_that(fit.status >= 0, "%s", fit.error.message);
        const double objective = problem_objective(&problem, fit.point);
        assert_true(isfinite(objective));
        assert_that(fit.status > 0 || objective <= known * (1 + 1e-8), "converged at %.12g > %.12g",
                    objective, known);
        fit_free(&fit);
      }
      free(without.weights);
      problem_free(&problem);
    }
  }
}

TEST(whole_columns_of_extreme_size_are_solved) {
  const double scales[] = {1e-200, 1e-30, 1e15, 1e29};
  for (Loss loss = 0; loss < ALL_LOSS_COUNT; ++loss) {
    for (int s = 0; s < COUNT(scales); ++s) {
      describe_case("%s, a column times %g", loss_name(loss), scales[s]);
      Problem problem = problem_random(loss, 30, 3, 1, 4);
      for (int i = 0; i < 30; ++i) problem.values[3 * i + 1] *= scales[s];
      Fit fit = fit_by_default(&problem);
      if (scales[s] < 1) assert_status(fit.status, VRS_OK, &fit.error);
      const double optimum = oracle_optimum(&problem);
      assert_honest(&problem, &fit, optimum, 1e-8);
      assert_relative(problem_objective(&problem, fit.point), optimum, 1e-8);
      fit_free(&fit);
      problem_free(&problem);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(one_column),
      cmocka_unit_test(empty_rows_and_columns),
      cmocka_unit_test(all_zeros),
      cmocka_unit_test(all_ones),
      cmocka_unit_test(constant_columns_give_the_intercept_only_fit),
      cmocka_unit_test(a_constant_response_is_an_exact_fit),
      cmocka_unit_test(one_row_fits_and_predicts),
      cmocka_unit_test(a_cold_start_that_is_the_optimum),
      cmocka_unit_test(separable_data_without_a_penalty_is_not_converged),
      cmocka_unit_test(separation_by_an_unpenalised_column_is_not_converged),
      cmocka_unit_test(counts_that_are_all_zero_have_no_minimum),
      cmocka_unit_test(the_largest_accepted_values_are_never_a_false_success),
      cmocka_unit_test(whole_columns_of_extreme_size_are_solved),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
