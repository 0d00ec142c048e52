/* Fits over a sequence of penalties. */
#include <math.h>
#include <stdlib.h>

#include "support/awkward.h"
#include "support/oracle.h"
#include "support/path.h"

/* Consumes the options. */
static vrs_path *run(const Problem *problem, vrs_options *options, const double *penalties,
                     int count, vrs_status expected, const char *words) {
  options_apply(options, "loss=%s", loss_name(problem->loss));
  if (problem->factors) {
    assert_ok(vrs_options_set_penalty_factors(options, problem->factors, problem->cols, NULL));
  }
  vrs_data *data = problem_data(problem);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_fit_path(data, options, penalties, count, &path, &error), expected, &error);
  if (words) assert_mentions(error.message, words);
  assert_true((path == NULL) == (expected < 0));
  vrs_data_free(data);
  vrs_options_free(options);
  return path;
}

static void expect_optimal(Problem *problem, const vrs_path *path, double l1_ratio) {
  for (int k = 0; k < path_int(path, "length"); ++k) {
    const double penalty = path_value(path, "penalty", k);
    problem->l1 = penalty * l1_ratio;
    problem->l2 = penalty * (1 - l1_ratio);
    double *point = path_point(path, k);
    const double objective = problem_objective(problem, point);
    assert_relative(objective, oracle_optimum(problem), 1e-8);
    assert_relative(path_value(path, "objective", k), objective, 1e-11);
    int nonzeros = 0;
    for (int j = 0; j < problem->cols * problem_outputs(problem); ++j) nonzeros += point[j] != 0;
    assert_near(path_value(path, "nonzeros", k), nonzeros, 0);
    free(point);
  }
}

TEST(every_point_is_optimal) {
  const double ratios[] = {1, 0.5, 0};
  for (Loss loss = LOGISTIC; loss < ALL_LOSS_COUNT; ++loss) {
    for (int k = 0; k < COUNT(ratios); ++k) {
      describe_case("%s, l1_ratio = %g", loss_name(loss), ratios[k]);
      Problem problem = problem_random(loss, 120, 10, 0.5, k);
      vrs_path *path = run(&problem, options_from("path_length=12 l1_ratio=%g", ratios[k]), NULL, 0,
                           VRS_OK, NULL);
      assert_int_equal(path_int(path, "length"), 12);
      expect_optimal(&problem, path, ratios[k]);
      vrs_path_free(path);
      problem_free(&problem);
    }
  }
}

/* These run on condensed rows, until columns far from 0 leave those too few digits. */
TEST(least_squares_over_many_rows) {
  const unsigned families[] = {0, WEIGHTED | ROW_OFFSETS, SHIFTED | COLLINEAR, SCALED | SHIFTED};
  for (int k = 0; k < 3 * COUNT(families); ++k) {
    const unsigned traits = families[k % COUNT(families)];
    const double ratio = k % 3 / 2.0;
    Problem problem = awkward_problem_of(SQUARED, traits, k);
    describe_awkward(&problem, traits, k, "a path");
    vrs_options *options = options_from("path_length=8 l1_ratio=%g intercept=%s", ratio,
                                        problem.intercept ? "true" : "false");
    vrs_path *path = run(&problem, options, NULL, 0, VRS_OK, NULL);
    expect_optimal(&problem, path, ratio);
    vrs_path_free(path);
    problem_free(&problem);
  }
}

/* Sweeps over such columns are slow, so the working set gets a dense metric. */
TEST(wide_correlated_columns) {
  for (Loss loss = LOGISTIC; loss < MULTINOMIAL; ++loss) {
    describe_case("%s", loss_name(loss));
    Problem problem = problem_random(loss, 60, 70, 1, 1);
    for (int e = 1; e < problem.starts[problem.rows]; ++e) {
      if (problem.indices[e] > 0)
        problem.values[e] = problem.values[e - 1] + 0.3 * problem.values[e];
    }
    vrs_path *path = run(&problem, options_from("path_length=5"), NULL, 0, VRS_OK, NULL);
    expect_optimal(&problem, path, 1);
    vrs_path_free(path);
    problem_free(&problem);
  }
}

TEST(the_first_penalty_is_the_smallest_that_zeroes_all_penalised_coefficients) {
  const double factors[] = {1, 0, 2, 0.5, 1};
  for (int trial = 0; trial < 10 * ALL_LOSS_COUNT; ++trial) {
    Problem problem =
        problem_random((Loss)(trial % ALL_LOSS_COUNT), 80, COUNT(factors), 0.8, trial);
    describe_case("%s, trial %d", loss_name(problem.loss), trial);
    const bool one_is_free = trial >= 5 * ALL_LOSS_COUNT;
    if (one_is_free) problem.factors = copy_doubles(factors, COUNT(factors));
    vrs_path *path = run(&problem, options_from("path_length=2 path_min_ratio=0.99 l1_ratio=0.7"),
                         NULL, 0, VRS_OK, NULL);
    const int unpenalised = one_is_free ? problem_outputs(&problem) : 0;
    assert_near(path_value(path, "nonzeros", 0), unpenalised, 0);
    assert_that(path_value(path, "nonzeros", 1) > unpenalised, "nothing entered just below");
    vrs_path_free(path);
    problem_free(&problem);
  }
}

TEST(the_default_range_depends_on_the_shape) {
  for (int wide = 0; wide <= 1; ++wide) {
    Problem problem = problem_random(SQUARED, 30, wide ? 31 : 8, 1, 1);
    vrs_path *path = run(&problem, options_from("seed=0"), NULL, 0, VRS_OK, NULL);
    assert_int_equal(path_int(path, "length"), 100);
    assert_int_equal(path_int(path, "folds"), 0);
    assert_relative(path_value(path, "penalty", 99) / path_value(path, "penalty", 0),
                    wide ? 1e-2 : 1e-4, 1e-12);
    vrs_path_free(path);
    problem_free(&problem);
  }
}

TEST(given_penalties_keep_their_order) {
  const double penalties[] = {0.01, 5, 0, 0.1, 0.01};
  Problem problem = problem_random(SQUARED, 50, 6, 0.7, 2);
  vrs_path *path =
      run(&problem, options_from("l1_ratio=0.9"), penalties, COUNT(penalties), VRS_OK, NULL);
  for (int k = 0; k < COUNT(penalties); ++k) {
    assert_near(path_value(path, "penalty", k), penalties[k], 0);
    vrs_report *report = NULL;
    assert_ok(vrs_path_report(path, k, &report, NULL));
    assert_int_equal(report_record(report, 0).path_index, k);
    vrs_report_free(report);
  }
  expect_optimal(&problem, path, 0.9);
  vrs_path_free(path);
  problem_free(&problem);
}

TEST(a_matrix_of_zeros_gives_the_intercept_throughout) {
  const double x[4] = {0};
  const double labels[] = {0, 1, 1, 1};
  Problem problem = problem_from_dense(LOGISTIC, 4, 1, x, labels);
  vrs_path *path =
      run(&problem, options_from("path_length=3 tolerance=1e-13"), NULL, 0, VRS_OK, NULL);
  double *point = path_point(path, 2);
  assert_near(point[0], 0, 0);
  assert_near(point[1], log(3), 1e-6);
  free(point);
  vrs_path_free(path);
  problem_free(&problem);
}

static int32_t stop_at_index(void *user, const vrs_record *record) {
  return record->path_index == *(const int *)user;
}

TEST(a_cancel_keeps_the_fits_begun) {
  const double penalties[] = {0.001, 9, 0.01, 0.05};
  const int lengths[] = {4, 1, 3, 2};
  Problem problem = problem_random(LOGISTIC, 100, 6, 0.7, 3);
  for (int index = 0; index < COUNT(penalties); ++index) {
    describe_case("stopping at index %d", index);
    vrs_options *options = options_from("seed=0");
    assert_ok(vrs_options_set_progress(options, stop_at_index, &index, NULL));
    vrs_path *path =
        run(&problem, options, penalties, COUNT(penalties), VRS_STOPPED_CANCELLED, "of 4 fits");
    assert_int_equal(path_int(path, "length"), lengths[index]);
    assert_near(path_value(path, "penalty", 0), index == 0 ? 0.001 : 9, 0);
    vrs_path_free(path);
  }
  problem_free(&problem);
}

TEST(max_seconds_ends_the_path_and_max_passes_only_a_fit) {
  Problem problem = problem_random(LOGISTIC, 100, 6, 0.7, 3);
  vrs_path *path = run(&problem, options_from("max_seconds=1e-9"), NULL, 0, VRS_STOPPED_MAX_SECONDS,
                       "max_seconds|1 of 100");
  assert_int_equal(path_int(path, "length"), 1);
  vrs_path_free(path);
  path = run(&problem, options_from("max_passes=1 path_length=5"), NULL, 0, VRS_STOPPED_MAX_PASSES,
             "penalty|max_passes");
  assert_int_equal(path_int(path, "length"), 5);
  vrs_path_free(path);
  problem_free(&problem);
}

TEST(bad_requests_are_named) {
  const double penalties[] = {0.1, -2, NAN};
  Problem problem = problem_random(LOGISTIC, 30, 3, 1, 1);
  run(&problem, options_from("seed=0"), penalties, 2, VRS_ERROR_ARGUMENT, "penalty 1|-2");
  run(&problem, options_from("seed=0"), penalties + 2, 1, VRS_ERROR_ARGUMENT, "penalty 0|NaN");
  run(&problem, options_from("seed=0"), NULL, 2, VRS_ERROR_ARGUMENT, "penalties|NULL");
  run(&problem, options_from("path_length=3"), penalties, 1, VRS_ERROR_OPTION, "path_length");
  run(&problem, options_from("l2=0.1"), NULL, 0, VRS_ERROR_OPTION, "l2|l1_ratio");
  run(&problem, options_from("folds=3"), NULL, 0, VRS_ERROR_OPTION, "folds|cross-validation");

  vrs_path *path = run(&problem, options_from("seed=0"), penalties, 1, VRS_OK, NULL);
  vrs_error error;
  vrs_model *model = NULL;
  double value = 0;
  assert_status(vrs_path_model(path, 1, &model, &error), VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_path_values(path, "cv_deviance", &value, 1, &error), VRS_ERROR_ARGUMENT,
                &error);
  assert_mentions(error.message, "cross-validation");
  assert_status(vrs_path_values(path, "lambda", &value, 1, &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "lambda|penalty");
  vrs_path_free(path);
  problem_free(&problem);
}

/* Wide enough for the fits to be held packed at first, and in full under a ridge. */
TEST(all_coefficients_come_out_as_one_sparse_matrix) {
  enum { LENGTH = 8, COLS = 12, MOST = 3 * LENGTH * COLS };
  for (int variant = 0; variant < 4; ++variant) {
    describe_case("variant %d", variant);
    Problem problem = problem_random(variant % 2 ? MULTINOMIAL : SQUARED, 60, COLS, 0.5, variant);
    vrs_path *path = run(&problem, options_from("path_length=%d l1_ratio=%d", LENGTH, variant / 2),
                         NULL, 0, VRS_OK, NULL);
    const int outputs = path_int(path, "outputs"), count = path_int(path, "nonzeros");
    assert_int_equal(outputs, problem_outputs(&problem));
    assert_int_equal(path_int(path, "cols"), COLS);
    const int rows = LENGTH * outputs;
    int64_t offsets[MOST];
    int32_t columns[MOST];
    double values[MOST], intercepts[MOST];
    assert_ok(vrs_path_coefficients(path, offsets, rows + 1, columns, values, count, NULL));
    assert_ok(vrs_path_intercepts(path, intercepts, rows, NULL));
    assert_int_equal(offsets[0], 0);
    assert_int_equal(offsets[rows], count);
    for (int row = 0; row < rows; ++row) {
      Fit fit = path_fit(path, row / outputs);
      double whole[MOST], constants[MOST];
      assert_ok(vrs_model_coefficients(fit.model, whole, MOST, NULL));
      assert_ok(vrs_model_intercepts(fit.model, constants, MOST, NULL));
      assert_near(intercepts[row], constants[row % outputs], 0);
      int64_t entry = offsets[row];
      for (int j = 0; j < COLS; ++j) {
        if (whole[row % outputs * COLS + j] == 0) continue;
        assert_int_equal(columns[entry], j);
        assert_near(values[entry++], whole[row % outputs * COLS + j], 0);
      }
      assert_int_equal(entry, offsets[row + 1]);
      fit_free(&fit);
    }
    vrs_error error;
    assert_status(vrs_path_coefficients(path, offsets, rows, columns, values, count, &error),
                  VRS_ERROR_ARGUMENT, &error);
    assert_mentions(error.message, "offset_capacity");
    assert_status(vrs_path_coefficients(path, offsets, MOST, columns, values, count - 1, &error),
                  VRS_ERROR_ARGUMENT, &error);
    assert_status(vrs_path_coefficients(path, offsets, MOST, NULL, values, count, &error),
                  VRS_ERROR_ARGUMENT, &error);
    assert_status(vrs_path_intercepts(path, intercepts, rows - 1, &error), VRS_ERROR_ARGUMENT,
                  &error);
    vrs_path_free(path);
    problem_free(&problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_point_is_optimal),
      cmocka_unit_test(least_squares_over_many_rows),
      cmocka_unit_test(wide_correlated_columns),
      cmocka_unit_test(the_first_penalty_is_the_smallest_that_zeroes_all_penalised_coefficients),
      cmocka_unit_test(the_default_range_depends_on_the_shape),
      cmocka_unit_test(given_penalties_keep_their_order),
      cmocka_unit_test(a_matrix_of_zeros_gives_the_intercept_throughout),
      cmocka_unit_test(a_cancel_keeps_the_fits_begun),
      cmocka_unit_test(max_seconds_ends_the_path_and_max_passes_only_a_fit),
      cmocka_unit_test(bad_requests_are_named),
      cmocka_unit_test(all_coefficients_come_out_as_one_sparse_matrix),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
