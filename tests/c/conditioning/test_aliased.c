/* Columns that say nothing new are reported and get a coefficient of 0, as in R's lm. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/oracle.h"
#include "support/path.h"
#include "support/raw_columns.h"
#include "support/team.h"

enum { ROWS = 150, MOST_ALIASED = 16 };

/* `expected` lists the columns, each followed by a space. */
static void expect_reported(const Problem *problem, const Fit *fit, const char *expected) {
  int64_t count = -1;
  int64_t columns[MOST_ALIASED] = {0};
  assert_ok(vrs_report_get_int(fit->report, "aliased", &count, NULL));
  assert_in_range(count, 0, MOST_ALIASED);
  assert_ok(vrs_report_aliased(fit->report, columns, count, NULL));
  char listed[8 * MOST_ALIASED] = "";
  for (int a = 0; a < count; ++a) {
    (void)snprintf(listed + strlen(listed), 8, "%d ", (int)columns[a]);
  }
  assert_that(strcmp(listed, expected) == 0, "aliased: [%s]; expected [%s]", listed, expected);
  for (int k = 0; k < problem_outputs(problem); ++k) {
    for (int a = 0; a < count; ++a) {
      assert_near(fit->point[(int64_t)k * problem->cols + columns[a]], 0, 0);
    }
  }
  if (count > 0) assert_mentions(report_text(fit->report, "message"), "aliased");
}

/* Sparse, dense and sharded. Frees the problem. */
static void expect_aliased(Problem *problem, const char *expected) {
  const double optimum = oracle_optimum(problem);
  for (int form = 0; form < 3; ++form) {
    describe_case("%s, l1 %g, l2 %g, intercept %d, standardize %d, form %d",
                  loss_name(problem->loss), problem->l1, problem->l2, problem->intercept,
                  problem->standardize, form);
    problem->dense = form == 1;
    Team *team = form == 2 ? team_for(problem, "201", NULL) : NULL;
    Fit fit = team ? *team_fit(team) : fit_by_default(problem);
    assert_solved(problem, &fit, optimum);
    expect_reported(problem, &fit, expected);
    team ? team_free(team) : fit_free(&fit);
  }
  problem_free(problem);
}

/* Columns 0 and 1 are plain. */
static Problem unpenalised(Loss loss) {
  Problem problem = problem_random(loss, ROWS, 2, 0.8, (int)loss);
  problem.l2 = 0;
  return problem;
}

static void append_combination(Problem *problem, double of_0, double of_1, double constant) {
  double *first = problem_column(problem, 0);
  double *second = problem_column(problem, 1);
  for (int i = 0; i < ROWS; ++i) first[i] = of_0 * first[i] + of_1 * second[i] + constant;
  problem_append_column(problem, first);
  free(first);
  free(second);
}

/* Columns 0, 1, ... plus `first`, and a constant. */
static Fit fit_line_and_constant(Problem *problem, Loss loss, int rows, double first,
                                 double constant, const double *labels) {
  double x[10];
  for (int i = 0; i < rows; ++i) x[i] = first + i;
  *problem = problem_from_dense(loss, rows, 1, x, labels);
  append_value(problem, constant);
  problem->l2 = 0;
  problem->dense = true;
  const Fit fit = fit_by_default(problem);
  assert_solved(problem, &fit, oracle_optimum(problem));
  expect_reported(problem, &fit, "1 ");
  return fit;
}

/* The squared fits are exact fractions. */
TEST(small_tables_with_a_constant_column) {
  Problem problem;
  Fit fit = fit_line_and_constant(&problem, LOGISTIC, 5, 1, 3, (double[]){0, 1, 1, 0, 1});
  assert_near(fit.point[0], 0.4394992, 1e-7);
  assert_near(report_real(fit.report, "objective"), 0.6302367, 1e-7);
  fit_free(&fit);
  problem_free(&problem);

  fit = fit_line_and_constant(&problem, SQUARED, 6, 1, 3, (double[]){7, 3, 2, 9, 1, 3});
  assert_relative(fit.point[0], -19.0 / 35, 1e-12);
  assert_relative(fit.point[2], 91.0 / 15, 1e-12);
  assert_near(report_real(fit.report, "objective"), 3.6396825, 1e-7);
  fit_free(&fit);
  problem_free(&problem);

  const double labels[] = {0, 2, 4, 2, 4, 1, 4, 6, 3, 6};
  fit = fit_line_and_constant(&problem, SQUARED, 10, 0, 2015, labels);
  assert_relative(fit.point[0], 74.0 / 165, 1e-12);
  assert_relative(fit.point[2], 13.0 / 11, 1e-12);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(a_free_constant_column_in_a_lasso) {
  const double x[] = {0, 1, 1, 1, 2, 1, 3, 1, 4, 1};
  Problem problem = problem_from_dense(SQUARED, 5, 2, x, (double[]){0, 2, 4, 2, 4});
  problem.l1 = 0.01;
  problem.l2 = 0;
  problem.factors = copy_doubles((double[]){1, 0}, 2);
  Fit fit = fit_by_default(&problem);
  assert_near(fit.point[0], 0.795, 1e-4);
  fit_free(&fit);
  expect_aliased(&problem, "1 ");
}

TEST(constants_beside_an_intercept_whatever_the_penalty) {
  for (int variant = 0; variant < 6 * LOSS_COUNT; ++variant) {
    Problem problem = unpenalised((Loss)(variant / 6));
    append_value(&problem, 0.1);
    append_value(&problem, -2015);
    append_value(&problem, 1.7e12);
    problem.l2 = variant % 3 == 1 ? 0.01 : 0;
    problem.l1 = variant % 3 == 2 ? 0.01 : 0;
    problem.standardize = variant % 2;
    expect_aliased(&problem, "2 3 4 ");
  }
}

TEST(without_an_intercept_the_first_constant_takes_its_place) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = unpenalised(loss);
    problem.intercept = false;
    append_value(&problem, 0.1);
    append_value(&problem, 3);
    expect_aliased(&problem, "3 ");
  }
}

TEST(only_rows_with_weight_count) {
  for (int variant = 0; variant < 2 * LOSS_COUNT; ++variant) {
    Problem problem = unpenalised((Loss)(variant / 2));
    problem.l2 = variant % 2 * 0.01;
    problem.weights = new_doubles(ROWS);
    double constant[ROWS];
    double copy[ROWS];
    double *first = problem_column(&problem, 0);
    for (int i = 0; i < ROWS; ++i) {
      problem.weights[i] = i % 7 * 0.3; /* the first row has none */
      constant[i] = i % 7 ? 0.7 : i;
      copy[i] = i % 7 ? first[i] : 1e6;
    }
    free(first);
    problem_append_column(&problem, constant);
    problem_append_column(&problem, copy);
    expect_aliased(&problem, variant % 2 ? "2 " : "2 3 ");
  }
}

TEST(copies_sums_other_units_and_zeros) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = unpenalised(loss);
    Random random = random_from((int)loss);
    append_copy(&problem, 1);
    append_dates(&problem, 19000, 400, &random);
    append_combination(&problem, 1, 1, 0);
    append_combination(&problem, 1.8, 0, 32);
    append_value(&problem, 0);
    append_combination(&problem, 1e-7, -1e5 / 3, 1e4);
    expect_aliased(&problem, "2 4 5 6 7 ");
  }
}

TEST(the_last_of_a_dependent_set_is_the_one_dropped) {
  for (int variant = 0; variant < 2 * LOSS_COUNT; ++variant) {
    Problem problem = unpenalised((Loss)(variant / 2));
    Random random = random_from(variant);
    problem.intercept = variant % 2;
    append_factor(&problem, 3, 0, &random);
    append_factor(&problem, 2, 0, &random);
    append_factor(&problem, 3, 1, &random);
    expect_aliased(&problem, problem.intercept ? "4 6 " : "6 ");
  }
}

TEST(an_end_date_is_a_start_plus_a_length) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = unpenalised(loss);
    Random random = random_from((int)loss);
    append_dates(&problem, 1.7e9, 3e7, &random);
    append_dates(&problem, 60, 3600, &random);
    double *end = problem_column(&problem, 2);
    double *length = problem_column(&problem, 3);
    for (int i = 0; i < ROWS; ++i) end[i] += length[i];
    problem_append_column(&problem, end);
    free(end);
    free(length);
    expect_aliased(&problem, "4 ");
  }
}

TEST(columns_beyond_the_number_of_rows) {
  Problem problem = problem_random(SQUARED, 4, 7, 1, 0);
  problem.l2 = 0;
  Fit fit = fit_by_default(&problem);
  assert_solved(&problem, &fit, 0);
  expect_reported(&problem, &fit, "3 4 5 6 ");
  fit_free(&fit);
  problem_free(&problem);
}

TEST(a_penalty_settles_copies_and_zeros) {
  for (int variant = 0; variant < 2 * LOSS_COUNT; ++variant) {
    Problem problem = unpenalised((Loss)(variant / 2));
    append_copy(&problem, 0);
    append_copy(&problem, 1);
    append_copy(&problem, 1);
    append_value(&problem, 0);
    problem.l2 = 0.01;
    /* Column 2 copies a penalised column, and 4 a free one. */
    if (variant % 2) problem.factors = copy_doubles((double[]){1, 0, 0, 1, 0, 1}, 6);
    expect_aliased(&problem, variant % 2 ? "4 " : "");
  }
}

TEST(close_is_not_aliased) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = unpenalised(loss);
    Random random = random_from((int)loss);
    double *close = problem_column(&problem, 0);
    for (int i = 0; i < ROWS; ++i) close[i] += 1e-4 * random_normal(&random);
    problem_append_column(&problem, close);
    for (int i = 0; i < ROWS; ++i) close[i] = 1e-20 * random_normal(&random);
    problem_append_column(&problem, close);
    free(close);
    append_dates(&problem, 1.7e9, 3600, &random);
    expect_aliased(&problem, "");
  }
}

TEST(each_fit_of_a_path_reports_its_own) {
  const double penalties[] = {0.01, 0};
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    describe_case("%s", loss_name(loss));
    Problem problem = unpenalised(loss);
    append_value(&problem, 3);
    append_copy(&problem, 0);
    vrs_data *data = problem_data(&problem);
    vrs_options *options = options_from("loss=%s l1_ratio=0", loss_name(loss));
    vrs_path *path = NULL;
    vrs_error error;
    assert_status(vrs_fit_path(data, options, penalties, 2, &path, &error), VRS_OK, &error);
    for (int k = 0; k < 2; ++k) {
      problem.l2 = penalties[k];
      Fit fit = path_fit(path, k);
      assert_solved(&problem, &fit, oracle_optimum(&problem));
      expect_reported(&problem, &fit, k == 0 ? "2 " : "2 3 ");
      fit_free(&fit);
    }
    vrs_path_free(path);
    vrs_options_free(options);
    vrs_data_free(data);
    problem_free(&problem);
  }
}

TEST(the_list_keeps_the_rules_for_output_arrays) {
  Problem problem = unpenalised(SQUARED);
  Fit plain = fit_by_default(&problem);
  assert_ok(vrs_report_aliased(plain.report, NULL, 0, NULL));
  append_copy(&problem, 0);
  append_copy(&problem, 0);
  Fit fit = fit_by_default(&problem);
  int64_t columns[] = {-1, -1, -1};
  vrs_error error;
  assert_status(vrs_report_aliased(fit.report, columns, 1, &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "2");
  assert_int_equal(columns[0], -1);
  assert_status(vrs_report_aliased(fit.report, NULL, 2, &error), VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_report_aliased(NULL, columns, 3, &error), VRS_ERROR_ARGUMENT, &error);
  assert_ok(vrs_report_aliased(fit.report, columns, 3, NULL));
  assert_true(columns[0] == 2 && columns[1] == 3 && columns[2] == -1);
  fit_free(&plain);
  fit_free(&fit);
  problem_free(&problem);
}

/* With x = c and no intercept, w = c mean(y) / (c^2 + l2). */
TEST(standardize_leaves_a_constant_column_its_plain_penalty) {
  const double constants[] = {1, 0.1, 3, 2015};
  for (int variant = 0; variant < 4 * COUNT(constants); ++variant) {
    const double c = constants[variant / 4];
    describe_case("a constant of %g, variant %d", c, variant % 4);
    const double x[] = {c, c, c, c, c, variant % 2 ? 9 : c};
    Problem problem = problem_from_dense(SQUARED, 6, 1, x, (double[]){1, 2, 3, 4, 5, 3});
    if (variant % 2) problem.weights = copy_doubles((double[]){0.1, 0.7, 0.3, 0.7, 0.1, 0}, 6);
    problem.dense = variant % 4 >= 2;
    problem.intercept = false;
    problem.standardize = true;
    problem.l2 = 0.5 * c * c;
    Fit fit = fit_by_default(&problem);
    assert_relative(fit.point[0], 2 / c, 1e-4);
    assert_solved(&problem, &fit, 1.5 + (variant % 2 ? 11.0 / 19 : 5.0 / 6));
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(no_method_by_name_is_fooled) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = unpenalised(loss);
    append_value(&problem, 2015);
    append_combination(&problem, 1.8, 0, 32);
    const double optimum = oracle_optimum(&problem);
    for (int m = 1; m < METHOD_COUNT; ++m) {
      describe_case("%s, %s", method_names[m], loss_name(loss));
      Fit fit = fit_problem(&problem, "method=%s max_passes=200", method_names[m]);
      if (!was_refused(&fit, method_names[m])) assert_honest(&problem, &fit, optimum, 1e-8);
      fit_free(&fit);
    }
    problem_free(&problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(small_tables_with_a_constant_column),
      cmocka_unit_test(a_free_constant_column_in_a_lasso),
      cmocka_unit_test(constants_beside_an_intercept_whatever_the_penalty),
      cmocka_unit_test(without_an_intercept_the_first_constant_takes_its_place),
      cmocka_unit_test(only_rows_with_weight_count),
      cmocka_unit_test(copies_sums_other_units_and_zeros),
      cmocka_unit_test(the_last_of_a_dependent_set_is_the_one_dropped),
      cmocka_unit_test(an_end_date_is_a_start_plus_a_length),
      cmocka_unit_test(columns_beyond_the_number_of_rows),
      cmocka_unit_test(a_penalty_settles_copies_and_zeros),
      cmocka_unit_test(close_is_not_aliased),
      cmocka_unit_test(each_fit_of_a_path_reports_its_own),
      cmocka_unit_test(the_list_keeps_the_rules_for_output_arrays),
      cmocka_unit_test(standardize_leaves_a_constant_column_its_plain_penalty),
      cmocka_unit_test(no_method_by_name_is_fooled),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
