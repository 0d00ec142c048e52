/* Whole paths at their defaults, where engines keep their work from one penalty to the next. */
#include <math.h>
#include <stdlib.h>

#include "support/oracle.h"
#include "support/path.h"

enum { LENGTH = 100 };

/* Levels of two crossed factors, a third that groups the second's, and a copy of one level. */
static Problem crossed_table(Loss loss) {
  enum { ROWS = 3000, FIRST = 230, SECOND = 40, THIRD = 4, COLS = FIRST + SECOND + THIRD + 1 };
  double *x = new_doubles((int64_t)ROWS * COLS), *y = new_doubles(ROWS);
  for (int i = 0; i < ROWS; ++i) {
    const int first = i % FIRST, second = (first / 8 + i * i % 7) % SECOND;
    double *row = &x[(size_t)i * COLS];
    row[first] = row[FIRST + second] = row[FIRST + SECOND + second % THIRD] = 1;
    row[COLS - 1] = first == 0;
    y[i] = sin(first) + cos(second) + 2 * sin(17.0 * i * i);
    if (loss == LOGISTIC) y[i] = y[i] > 0.5;
  }
  Problem problem = problem_from_dense(loss, ROWS, COLS, x, y);
  free(x);
  free(y);
  return problem;
}

/* Every fit converges, the oracle agrees with some, and the mean passes of a fit are at most these.
 */
static void expect_path(Problem problem, const char *settings, double l1_ratio, double passes) {
  describe_case("%s, %d x %d, %s, l1_ratio %g", loss_name(problem.loss), problem.rows, problem.cols,
                settings, l1_ratio);
  problem.standardize = true;
  vrs_data *data = problem_data(&problem);
  vrs_options *options = options_from("loss=%s standardize=true l1_ratio=%g %s",
                                      loss_name(problem.loss), l1_ratio, settings);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_fit_path(data, options, NULL, 0, &path, &error), VRS_OK, &error);
  double total = 0;
  for (int index = 0; index < LENGTH; ++index) total += path_value(path, "passes", index);
  assert_that(total <= passes * LENGTH, "%g passes a fit", total / LENGTH);
  for (int index = 39; index < LENGTH; index += 30) {
    problem.l1 = l1_ratio * path_value(path, "penalty", index);
    problem.l2 = (1 - l1_ratio) * path_value(path, "penalty", index);
    Fit fit = path_fit(path, index);
    assert_solved(&problem, &fit, oracle_optimum_near(&problem, fit.point));
    fit_free(&fit);
  }
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(a_narrow_lasso_is_proved_in_few_passes) {
  const Loss losses[] = {LOGISTIC, POISSON, MULTINOMIAL, GAMMA};
  for (int k = 0; k < COUNT(losses); ++k)
    expect_path(problem_random(losses[k], 600, 12, 0.7, k), "method=newton", 1, 3.6);
}

TEST(most_of_a_ridge_path_is_foretold) {
  expect_path(problem_random(SQUARED, 60, 150, 0.3, 0), "method=sdca", 0, 3.5);
  expect_path(problem_random(LOGISTIC, 400, 20, 0.7, 1), "", 0, 2);
  expect_path(problem_random(MULTINOMIAL, 200, 10, 0.7, 2), "", 0, 3);
}

TEST(a_wide_support_grows_to_the_rank) {
  for (int net = 0; net < 2; ++net) {
    Problem problem = problem_random(net ? LOGISTIC : SQUARED, 90, 200, 1, net);
    problem.dense = true;
    expect_path(problem, "", net ? 0.9 : 1, 12);
  }
}

/* Their squares are 0 as floats. */
TEST(tiny_columns_cost_no_more_passes) {
  Problem problem = problem_random(LOGISTIC, 90, 200, 1, 0);
  problem.dense = true;
  for (int e = 0; e < problem.starts[problem.rows]; ++e)
    problem.values[e] *= problem.indices[e] % 2 ? 1e-25 : 1;
  expect_path(problem, "", 1, 3.8);
}

TEST(crossed_factors_have_singular_supports) {
  expect_path(crossed_table(SQUARED), "method=coordinate", 1, 20);
  expect_path(crossed_table(LOGISTIC), "method=coordinate", 1, 40);
}

/* A fold's fits are those of a path with its rows weighted 0, on any number of threads. */
TEST(folds_share_the_packed_rows) {
  Problem problem = crossed_table(LOGISTIC);
  vrs_data *data = problem_data(&problem);
  int32_t *folds = allocate(problem.rows, sizeof *folds);
  problem.weights = new_doubles(problem.rows);
  for (int i = 0; i < problem.rows; ++i) problem.weights[i] = folds[i] = i % 3 > 0;
  for (int threads = 1; threads <= 6; threads += 5) {
    vrs_options *options =
        options_from("path_length=8 path_min_ratio=0.2 keep_predictions=true threads=%d", threads);
    vrs_path *path = NULL;
    assert_ok(vrs_cross_validate(data, options, NULL, 0, folds, &path, NULL));
    double *kept = new_doubles(problem.rows), *alone = new_doubles(problem.rows);
    assert_ok(vrs_path_predictions(path, 7, kept, problem.rows, NULL));
    problem.l1 = path_value(path, "penalty", 7);
    problem.l2 = 0;
    Fit fit = fit_problem(&problem, "tolerance=1e-12");
    assert_ok(vrs_predict(fit.model, data, VRS_PREDICT_MARGIN, alone, problem.rows, NULL));
    for (int i = 0; i < problem.rows; i += 3) assert_near(kept[i], alone[i], 1e-3);
    fit_free(&fit);
    free(kept);
    free(alone);
    vrs_path_free(path);
    vrs_options_free(options);
  }
  free(folds);
  vrs_data_free(data);
  problem_free(&problem);
}

static vrs_status path_within(const vrs_data *data, int length, int64_t bytes) {
  vrs_options *options =
      options_from("method=coordinate path_length=%d path_min_ratio=0.9 max_memory=%lld", length,
                   (long long)bytes);
  vrs_path *path = NULL;
  const vrs_status status = vrs_fit_path(data, options, NULL, 0, &path, NULL);
  vrs_path_free(path);
  vrs_options_free(options);
  return status;
}

TEST(packing_takes_no_memory_that_the_engine_needs) {
  Problem problem = crossed_table(LOGISTIC);
  vrs_data *data = problem_data(&problem);
  int64_t bytes = 1 << 19;
  assert_int_equal(path_within(data, 2, bytes), VRS_ERROR_MEMORY);
  while (path_within(data, 2, bytes) == VRS_ERROR_MEMORY) bytes += bytes / 64;
  assert_ok(path_within(data, 8, bytes));
  vrs_data_free(data);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_narrow_lasso_is_proved_in_few_passes),
      cmocka_unit_test(most_of_a_ridge_path_is_foretold),
      cmocka_unit_test(a_wide_support_grows_to_the_rank),
      cmocka_unit_test(tiny_columns_cost_no_more_passes),
      cmocka_unit_test(crossed_factors_have_singular_supports),
      cmocka_unit_test(folds_share_the_packed_rows),
      cmocka_unit_test(packing_takes_no_memory_that_the_engine_needs),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
