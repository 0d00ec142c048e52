/* Coefficients that the data do not determine: they neither drift nor carry held-out labels, and
 * least_norm chooses among them. */
#include <math.h>
#include <stdlib.h>

#include "support/path.h"
#include "support/random.h"
#include "support/raw_columns.h"
#include "support/sum.h"

static const double lone_rows[] = {1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 1};
static const int32_t lone_folds[] = {0, 1, 2, 0, 1, 2};

/* Only the last row has the second column, which is unpenalised and has a limit. */
static vrs_path *validate_lone_row(double last_label, bool from_full_fit) {
  Problem problem =
      problem_from_dense(SQUARED, 6, 2, lone_rows, (double[]){1, 2.5, 2.5, 4.5, 5, last_label});
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("loss=squared");
  assert_ok(vrs_options_set_penalty_factors(options, (double[]){1, 0}, 2, NULL));
  assert_ok(vrs_options_set_limits(options, (double[]){0, 0}, NULL, 2, NULL));
  Fit full = fit_data(data, options);
  if (from_full_fit) assert_ok(vrs_options_set_start(options, full.model, NULL));
  options_apply(options, "l1_ratio=0 keep_predictions=true");
  vrs_path *path = NULL;
  assert_ok(vrs_cross_validate(data, options, (double[]){1}, 1, lone_folds, &path, NULL));
  fit_free(&full);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
  return path;
}

TEST(a_fold_learns_nothing_from_its_held_out_labels) {
  for (int from_full_fit = 0; from_full_fit < 2; ++from_full_fit) {
    vrs_path *first = validate_lone_row(100, from_full_fit);
    vrs_path *second = validate_lone_row(700, from_full_fit);
    assert_relative(path_value(first, "cv_deviance", 0), 1492.37, 1e-5);
    double margins[2][6];
    assert_ok(vrs_path_predictions(first, 0, margins[0], 6, NULL));
    assert_ok(vrs_path_predictions(second, 0, margins[1], 6, NULL));
    assert_near(margins[0][2], margins[1][2], 0);
    assert_near(margins[0][5], margins[1][5], 0);
    vrs_path_free(first);
    vrs_path_free(second);
  }
}

/* Unpenalised factors of `levels` each, and then one number under a ridge. A level of the first
 * has four rows, and in half of those another level of the second. Every third row has no weight.
 */
static Problem panel(int factors, int levels, int seed) {
  const int rows = 4 * levels, cols = factors * levels + 1;
  Random random = random_from(seed);
  Problem problem = {.rows = rows, .cols = cols, .loss = SQUARED, .l2 = 0.1, .intercept = true};
  problem.starts = allocate(rows + 1, sizeof *problem.starts);
  problem.indices = allocate((int64_t)rows * (factors + 1), sizeof *problem.indices);
  problem.values = new_doubles((int64_t)rows * (factors + 1));
  problem.labels = new_doubles(rows);
  problem.weights = new_doubles(rows);
  problem.factors = new_doubles(cols);
  problem.factors[cols - 1] = 1;
  double *effects = new_doubles(cols);
  for (int j = 0; j < cols; ++j) effects[j] = random_normal(&random);
  for (int i = 0, e = 0, firm = 0; i < rows; problem.starts[++i] = e) {
    if (i % 4 == 0 || random_below(&random, 2)) firm = random_below(&random, levels);
    for (int f = 0; f <= factors; ++f, ++e) {
      const int level = f == 0 ? i / 4 : f == 1 ? firm : random_below(&random, levels / 8);
      problem.indices[e] = f * levels + (f < factors ? level : 0);
      problem.values[e] = f < factors ? 1 : random_normal(&random);
      problem.labels[i] += effects[problem.indices[e]] * problem.values[e];
    }
    problem.labels[i] += random_normal(&random);
    problem.weights[i] = i % 3 > 0;
  }
  free(effects);
  return problem;
}

/* Each level's residuals add up to 0 at the minimum. */
static void expect_moderate_minimum(const Problem *problem, const Fit *fit) {
  assert_status(fit->status, VRS_OK, &fit->error);
  double *sums = new_doubles(problem->cols);
  for (int i = 0; i < problem->rows; ++i) {
    double residual = fit->point[problem->cols] - problem->labels[i];
    for (int e = problem->starts[i]; e < problem->starts[i + 1]; ++e)
      residual += problem->values[e] * fit->point[problem->indices[e]];
    for (int e = problem->starts[i]; e < problem->starts[i + 1]; ++e)
      sums[problem->indices[e]] += problem->weights[i] * residual;
  }
  for (int j = 0; j + 1 < problem->cols; ++j) {
    assert_near(sums[j], 0, 0.02);
    assert_near(fit->point[j], 0, 100);
  }
  free(sums);
}

TEST(factors_too_wide_for_a_matrix_converge_and_do_not_drift) {
  for (int run = 0; run < 6; run += sweep_step()) {
    describe_case("run %d", run);
    Problem problem = panel(2 + run / 4 + run / 5, 5500, run);
    Fit fit = fit_problem(&problem, "tolerance=%g", run == 3 ? 1e-13 : 1e-8);
    expect_moderate_minimum(&problem, &fit);
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(a_ridge_beside_unpenalised_factors_goes_to_schur) {
  Problem problem = panel(2, sweep_step() > 1 ? 800 : 2700, 0);
  Fit fit = fit_by_default(&problem);
  expect_moderate_minimum(&problem, &fit);
  assert_string_equal(report_text(fit.report, "method"), "schur");
  assert_true(report_real(fit.report, "passes") < 300);
  fit_free(&fit);
  problem_free(&problem);
}

/* Twenty rows of modeldata's chem_proc_yield. The third column is the second less the first. */
TEST(a_finite_sum_does_not_run_along_collinear_columns) {
  enum { ROWS = 20, COLS = 7 };
  const double x[ROWS][COLS] = {
      {34.7, 34.7, 0, 208.9, 0, 0, 5},        {34.9, 35.8, 0.9, 209.1, 0, 0, 2},
      {34.2, 34, -0.2, 209.8, 0, 0, 12},      {35.4, 35, -0.4, 204.6, 0, 0, 17},
      {35, 35, 0, 211.4, 0, 0.1, 6},          {34.4, 33.3, -1.1, 209.1, 0, 0, 4},
      {32.5, 32.3, -0.2, 208.7, 0, 0, 3},     {34.9, 34.6, -0.3, 206.2, 0.1, 0.2, 4},
      {34.2, 34.2, 0, 206.8, 0, 0, 12},       {34.4, 34.4, 0, 206.6, 0, 0, 23},
      {35.6, 35.6, 0, 205, 0, 0, 7},          {33, 32.6, -0.4, 205.9, 0, 0, 7},
      {35.7, 35, -0.7, 213.7, 0.1, 0.1, 11},  {34.5, 33.9, -0.6, 205.2, 0.1, 0.1, 16},
      {34.5, 34.5, 0, 209.4, 0.1, 0.1, 12},   {38.1, 39.3, 1.2, 203.6, 0, 0, 8},
      {34.8, 34.4, -0.4, 204.8, 0.1, 0.1, 1}, {32.6, 31.3, -1.3, 210.7, 0.1, 0.1, 7},
      {34.8, 34.5, -0.3, 207.1, 0, 0, 6},     {35.8, 35.8, 0, 209.4, 0, 0, 6}};
  const double labels[ROWS] = {0,     0.994, 0.971, 0.981, 0.98,  0.982, 0.984, 0.976, 0.984, 0.976,
                               0.983, 0.982, 0.978, 0.985, 0.977, 0.992, 0.981, 0.988, 0.975, 1};
  Problem problem = problem_from_dense(BINOMIAL, ROWS, COLS, x[0], labels);
  problem.l2 = 0;
  Fit linear = fit_by_default(&problem);
  double point[COLS + 1] = {0};
  assert_ok(vrs_minimize(ROWS, COLS + 1, sum_of_rows, &problem, NULL, point, NULL, NULL));
  assert_relative(problem_objective(&problem, point), problem_objective(&problem, linear.point),
                  1e-8);
  assert_near(point[2], 0, 300);
  fit_free(&linear);
  problem_free(&problem);
}

TEST(a_column_that_no_weighted_row_has_is_zero) {
  Problem problem = problem_random(LOGISTIC, 12, 30, 1, 0);
  append_level(&problem, 3, 1);
  problem.weights = new_doubles(problem.rows);
  for (int i = 0; i < problem.rows; ++i) problem.weights[i] = i != 3;
  Fit fit = fit_problem(&problem, "method=gram");
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_near(fit.point[30], 0, 0);
  fit_free(&fit);
  problem_free(&problem);
}

/* A column and its double take the shares 1 / 5 and 2 / 5 of what it would have alone. */
TEST(least_norm_shares_a_coefficient_among_copies) {
  for (Loss loss = 0; loss < ALL_LOSS_COUNT; ++loss) {
    if (loss == HUBER || loss == SQUARED_HINGE) continue;
    describe_case("%s", loss_name(loss));
    Problem problem = problem_random(loss, 80, 3, 1, 0);
    problem.l2 = 0;
    Fit alone = fit_by_default(&problem);
    double *copy = problem_column(&problem, 0);
    for (int i = 0; i < problem.rows; ++i) copy[i] *= 2;
    problem_append_column(&problem, copy);
    Fit fit = fit_problem(&problem, "least_norm=true");
    assert_status(fit.status, VRS_OK, &fit.error);
    for (ptrdiff_t k = 0; k < problem_outputs(&problem); ++k) {
      assert_near(fit.point[4 * k], alone.point[3 * k] / 5, 1e-8);
      assert_near(fit.point[4 * k + 3], 2 * alone.point[3 * k] / 5, 1e-8);
    }
    fit_free(&alone);
    fit_free(&fit);
    free(copy);
    problem_free(&problem);
  }
}

/* Labels X X^T a, with a summing to 0, have the shortest solution X^T a. The widest has too many
 * columns for the search for aliases. */
TEST(least_norm_lies_in_the_row_space_at_any_width) {
  const int widths[] = {14, 300, 5000};
  for (int run = 0; run < 2 * COUNT(widths); ++run) {
    enum { ROWS = 10 };
    const int cols = widths[run / 2];
    describe_case("%d columns, run %d", cols, run);
    Problem problem = problem_random(SQUARED, ROWS, cols, 1, run);
    problem.l2 = 0;
    problem.intercept = run % 2;
    double *shortest = new_doubles(cols);
    for (int e = 0; e < ROWS * cols; ++e) {
      const int row = e / cols;
      problem.values[e] = (problem.values[e] + 2) * (1 + e % cols % 7);
      shortest[e % cols] += (row - 4.5) * problem.values[e];
    }
    for (int i = 0; i < ROWS; ++i) {
      problem.labels[i] = problem.intercept ? 1e4 : 0;
      for (int j = 0; j < cols; ++j)
        problem.labels[i] += problem.values[i * cols + j] * shortest[j];
    }
    Fit fit = fit_problem(&problem, "least_norm=true");
    assert_status(fit.status, VRS_OK, &fit.error);
    for (int j = 0; j < cols; ++j) assert_near(fit.point[j], shortest[j], 1e-6);
    fit_free(&fit);
    free(shortest);
    problem_free(&problem);
  }
}

TEST(least_norm_is_refused_where_minimisers_differ_in_their_margins_or_penalty) {
  const char *cases[][2] = {{"loss=squared l2=0 l1=0.1", "least_norm|l1 = 0"},
                            {"loss=huber l2=0", "least_norm|straight"}};
  Problem problem = problem_random(SQUARED, 20, 3, 1, 0);
  vrs_data *data = problem_data(&problem);
  for (int k = 0; k < COUNT(cases); ++k) {
    vrs_options *options = options_from("least_norm=true %s", cases[k][0]);
    Fit fit = fit_data(data, options);
    assert_status(fit.status, VRS_ERROR_UNSUPPORTED, &fit.error);
    assert_mentions(fit.error.message, cases[k][1]);
    fit_free(&fit);
    vrs_options_free(options);
  }
  vrs_data_free(data);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_fold_learns_nothing_from_its_held_out_labels),
      cmocka_unit_test(factors_too_wide_for_a_matrix_converge_and_do_not_drift),
      cmocka_unit_test(a_ridge_beside_unpenalised_factors_goes_to_schur),
      cmocka_unit_test(a_finite_sum_does_not_run_along_collinear_columns),
      cmocka_unit_test(a_column_that_no_weighted_row_has_is_zero),
      cmocka_unit_test(least_norm_shares_a_coefficient_among_copies),
      cmocka_unit_test(least_norm_lies_in_the_row_space_at_any_width),
      cmocka_unit_test(least_norm_is_refused_where_minimisers_differ_in_their_margins_or_penalty),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
