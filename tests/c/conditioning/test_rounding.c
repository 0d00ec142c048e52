/* The objective, the gap and the status are true of the doubles returned. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/oracle.h"
#include "support/path.h"
#include "support/raw_columns.h"

static bool names_a_column(const char *message, int first, int last) {
  const char *at = strstr(message, "column");
  while (at && (at = strpbrk(at, "0123456789"))) {
    char *end = NULL;
    const double number = strtod(at, &end);
    if (number >= first && number <= last && number == floor(number)) return true;
    at = end;
  }
  return false;
}

/* Converged in truth, or stopped with the blame on some of the columns `first` to `last`. */
static void expect_settled_or_explained(const Problem *problem, const Fit *fit, double optimum,
                                        int first, int last) {
  assert_honest(problem, fit, optimum, 1e-8);
  if (fit->status == VRS_OK) return;
  assert_status(fit->status, VRS_STOPPED_ILL_CONDITIONED, &fit->error);
  assert_that(names_a_column(fit->error.message, first, last), "no column from %d to %d in: %s",
              first, last, fit->error.message);
  assert_string_equal(report_text(fit->report, "status"), "ill_conditioned");
}

TEST(the_status_has_its_number_and_name) {
  assert_int_equal(VRS_STOPPED_ILL_CONDITIONED, 7);
  assert_string_equal(vrs_status_name(7), "ill_conditioned");
}

/* The optimum is for the powers as doubles round them, by arithmetic of 80 digits. */
TEST(powers_of_the_year) {
  double x[25][5];
  double labels[25];
  for (int i = 0; i < 25; ++i) {
    for (int j = 0; j < 5; ++j) x[i][j] = (2000 + i) * (j == 0 ? 1 : x[i][j - 1]);
    labels[i] = round(10 * sin((i - 12) / 3.0));
  }
  Problem problem = problem_from_dense(SQUARED, 25, 5, (const double *)x, labels);
  problem.l2 = 0;
  for (int dense = 0; dense < 2; ++dense) {
    problem.dense = dense;
    Fit fit = fit_by_default(&problem);
    expect_settled_or_explained(&problem, &fit, 0.05018593272699446, 0, 4);
    if (fit.status != VRS_OK) { /* a saved model keeps the status */
      char bytes[4096];
      int64_t size = 0;
      int64_t status = 0;
      vrs_model *loaded = NULL;
      assert_ok(vrs_model_serialize(fit.model, bytes, sizeof bytes, &size, NULL));
      assert_ok(vrs_model_deserialize(bytes, size, &loaded, NULL));
      assert_ok(vrs_model_get_int(loaded, "status", &status, NULL));
      assert_int_equal(status, VRS_STOPPED_ILL_CONDITIONED);
      vrs_model_free(loaded);
    }
    fit_free(&fit);
  }
  problem_free(&problem);
}

static Problem line(int rows, double first_x, double step_x, double first_y, double step_y) {
  double *x = new_doubles(rows);
  double *labels = new_doubles(rows);
  for (int i = 0; i < rows; ++i) {
    x[i] = first_x + step_x * i;
    labels[i] = first_y + step_y * i;
  }
  const Problem problem = problem_from_dense(SQUARED, rows, 1, x, labels);
  free(x);
  free(labels);
  return problem;
}

/* For points on a line, the ridge optimum is var(y) l2 / (var(x) + l2) / 2. */
TEST(the_gap_covers_the_rounding_of_a_huge_intercept) {
  const double origins[] = {1.7e6, 1.7e9, 1.7e12, 1.7e15};
  for (int run = 0; run < 2 * METHOD_COUNT * COUNT(origins); ++run) {
    const char *method = method_names[run / 2 % METHOD_COUNT];
    const double origin = origins[run / 2 / METHOD_COUNT];
    describe_case("%s, x from %g, dense %d", method, origin, run % 2);
    Problem problem = line(10, origin, 1000, 3, 0.5);
    problem.dense = run % 2;
    const double optimum = 2.0625 * problem.l2 / (8.25e6 + problem.l2) / 2;
    Fit fit = fit_problem(&problem, "method=%s max_passes=300", method);
    if (strcmp(method, "auto") == 0) expect_settled_or_explained(&problem, &fit, optimum, 0, 0);
    if (!was_refused(&fit, method)) assert_honest(&problem, &fit, optimum, 1e-8);
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(an_exact_line_through_years_or_dates_is_converged) {
  const double origins[] = {2001, 19000, 1e6, 1.7e9};
  for (int run = 0; run < 4 * COUNT(origins); ++run) {
    describe_case("x from %g, variant %d", origins[run / 4], run % 4);
    Problem problem = line(10, origins[run / 4], 1, 1, 1);
    problem.loss = run % 2 ? HUBER : SQUARED;
    problem.dense = run % 4 >= 2;
    problem.l2 = 0;
    Fit fit = fit_by_default(&problem);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_relative(fit.point[0], 1, 1e-12);
    assert_relative(fit.point[1], 1 - origins[run / 4], 1e-12);
    const double objective = problem_objective(&problem, fit.point);
    assert_near(report_real(fit.report, "objective"), objective, 1e-11 * objective + 1e-24);
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* Column 3 spans 1,000 units, up to 1e15 from 0. */
TEST(every_loss_and_penalty_on_a_distant_column) {
  for (int run = 0; run < 4 * 3 * LOSS_COUNT; ++run) {
    const double origin = pow(1e3, 2 + run % 4);
    Problem problem = problem_random((Loss)(run / 12), 120, 3, 1, run);
    Random random = random_from(run);
    append_dates(&problem, origin, 1000, &random);
    problem.l2 = run % 3 == 1 ? 1e-3 : 0;
    problem.l1 = run % 3 == 2 ? 1e-3 : 0;
    problem.dense = run / 4 % 2;
    describe_case("%s, from %g, l1 %g, l2 %g, dense %d", loss_name(problem.loss), origin,
                  problem.l1, problem.l2, problem.dense);
    Fit fit = fit_by_default(&problem);
    expect_settled_or_explained(&problem, &fit, oracle_optimum(&problem), 3, 3);
    if (origin <= 1e9) assert_status(fit.status, VRS_OK, &fit.error);
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* Such a column magnifies whatever keeps a row's slopes from adding up to 0 over the classes. */
TEST(the_gap_of_a_multinomial_lasso_on_a_column_near_1e15) {
  for (int seed = 71; seed < 540; seed += 12 * sweep_step()) {
    describe_case("seed %d", seed);
    Problem problem = problem_random(MULTINOMIAL, 120, 3, 1, seed);
    Random random = random_from(seed);
    append_dates(&problem, 1e15, 1000, &random);
    problem.l2 = 0;
    problem.l1 = 1e-3;
    problem.dense = seed / 4 % 2;
    Fit fit = fit_by_default(&problem);
    expect_settled_or_explained(&problem, &fit, oracle_optimum(&problem), 3, 3);
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* The labels are whole numbers, so moving them leaves the optimum as it was. */
TEST(labels_far_from_zero) {
  for (int run = 0; run < 12; ++run) {
    const double origin = pow(1e3, 2 + run % 3);
    Problem problem = problem_random(run < 6 ? SQUARED : HUBER, 80, 3, 1, run);
    describe_case("%s, labels near %g, run %d", loss_name(problem.loss), origin, run);
    problem.l2 = run % 2 * 0.01;
    for (int i = 0; i < problem.rows; ++i) problem.labels[i] = round(problem.labels[i]);
    const double optimum = oracle_optimum(&problem);
    for (int i = 0; i < problem.rows; ++i) problem.labels[i] += origin;
    Fit fit = fit_by_default(&problem);
    assert_honest(&problem, &fit, optimum, 1e-8);
    if (origin <= 1e9) assert_status(fit.status, VRS_OK, &fit.error);
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* Column 2 is column 0 plus a tiny multiple of a column z, exactly. So the optimum is that with z
 * in its place. */
TEST(columns_that_differ_only_in_their_last_digits) {
  for (int run = 0; run < 4 * LOSS_COUNT; ++run) {
    const int bits = 16 + 8 * (run % 4);
    Problem plain = problem_random((Loss)(run / 4), 150, 3, 1, run);
    describe_case("%s, apart by 2^-%d", loss_name(plain.loss), bits);
    plain.l2 = 0;
    for (int e = 0; e < 3 * plain.rows; ++e) plain.values[e] = round(16 * plain.values[e]) / 16;
    const double optimum = oracle_optimum(&plain);
    for (int e = 2; e < 3 * plain.rows; e += 3) {
      plain.values[e] = plain.values[e - 2] + ldexp(plain.values[e], -bits);
    }
    Fit fit = fit_by_default(&plain);
    expect_settled_or_explained(&plain, &fit, optimum, 2, 2);
    if (bits <= 16) assert_status(fit.status, VRS_OK, &fit.error);
    fit_free(&fit);
    problem_free(&plain);
  }
}

/* A squared path over many rows is solved on a summary of them, which has roundings of its own. */
TEST(every_gap_on_a_long_squared_path_is_true) {
  for (int run = 0; run < 8; ++run) {
    const double origin = pow(1e3, 1 + run % 4);
    const double l1_ratio = run < 4 ? 1 : 0;
    Problem problem = problem_random(SQUARED, 600, 5, 1, run);
    Random random = random_from(run);
    append_dates(&problem, origin, 10, &random);
    vrs_data *data = problem_data(&problem);
    vrs_options *options = options_from("loss=squared l1_ratio=%g", l1_ratio);
    vrs_path *path = NULL;
    vrs_error error;
    const vrs_status status = vrs_fit_path(data, options, NULL, 0, &path, &error);
    if (status < 0 || origin <= 1e9) assert_status(status, VRS_OK, &error);
    for (int k = 0; k < path_int(path, "length"); k += 11) {
      describe_case("a column from %g, l1_ratio %g, fit %d", origin, l1_ratio, k);
      problem.l1 = path_value(path, "l1", k);
      problem.l2 = path_value(path, "l2", k);
      Fit fit = path_fit(path, k);
      expect_settled_or_explained(&problem, &fit, oracle_optimum(&problem), 5, 5);
      const vrs_record last = report_record(fit.report, report_snapshots(fit.report) - 1);
      if (fit.status == VRS_OK) assert_near(last.gap, report_real(fit.report, "gap"), 0);
      fit_free(&fit);
    }
    vrs_path_free(path);
    vrs_options_free(options);
    vrs_data_free(data);
    problem_free(&problem);
  }
}

static void expect_no_dust(const Fit *fit, int coefficients) {
  for (int j = 0; j < coefficients; ++j) {
    assert_that(fit->point[j] == 0 || fabs(fit->point[j]) > 1e-12, "coefficient %d is %g", j,
                fit->point[j]);
  }
}

/* With an even number of classes, a column's penalty is flat between its two middle coefficients,
 * and the ends of that stretch are where one of them is 0. */
TEST(a_multinomial_lasso_leaves_no_dust) {
  for (int seed = 0; seed < 18; ++seed) {
    const int classes = 2 + 2 * (seed % 3);
    describe_case("%d classes, seed %d", classes, seed);
    Problem problem = problem_random(SQUARED, 120, 6, seed % 2 ? 1 : 0.5, seed);
    problem.loss = MULTINOMIAL;
    for (int i = 0; i < problem.rows; ++i) {
      const double level = floor(classes / 2.0 + (problem.labels[i] - 1) / 2);
      problem.labels[i] = i < classes ? i : fmin(fmax(level, 0), classes - 1);
    }
    problem.l2 = 0;
    problem.l1 = seed < 9 ? 0.02 : 0.002;
    Fit fit = fit_by_default(&problem);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    expect_no_dust(&fit, 6 * classes);
    fit_free(&fit);

    vrs_data *data = problem_data(&problem);
    vrs_options *options = options_from("loss=multinomial path_length=12 path_min_ratio=0.01");
    vrs_path *path = NULL;
    vrs_error error;
    assert_status(vrs_fit_path(data, options, NULL, 0, &path, &error), VRS_OK, &error);
    for (int k = 0; k < 12; ++k) {
      fit = path_fit(path, k);
      expect_no_dust(&fit, 6 * classes);
      fit_free(&fit);
    }
    vrs_path_free(path);
    vrs_options_free(options);
    vrs_data_free(data);
    problem_free(&problem);
  }
}

/* Columns of 1e13 leave the default ridge a minimum near 1e-22, which is small but not 0. */
TEST(separable_classes_on_huge_columns_reach_their_ridge) {
  enum { ROWS = 60 };
  double x[ROWS];
  double labels[ROWS];
  for (int i = 0; i < ROWS; ++i) {
    x[i] = i + 1;
    labels[i] = floor(i / 20.0);
  }
  Problem problem = problem_from_dense(MULTINOMIAL, ROWS, 1, x, labels);
  for (int i = 0; i < ROWS; ++i) problem.values[i] *= 1e12;
  Fit fit = fit_by_default(&problem);
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_true(report_real(fit.report, "gap") <= 1e-8 * report_real(fit.report, "objective"));
  fit_free(&fit);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_status_has_its_number_and_name),
      cmocka_unit_test(powers_of_the_year),
      cmocka_unit_test(the_gap_covers_the_rounding_of_a_huge_intercept),
      cmocka_unit_test(an_exact_line_through_years_or_dates_is_converged),
      cmocka_unit_test(every_loss_and_penalty_on_a_distant_column),
      cmocka_unit_test(the_gap_of_a_multinomial_lasso_on_a_column_near_1e15),
      cmocka_unit_test(labels_far_from_zero),
      cmocka_unit_test(columns_that_differ_only_in_their_last_digits),
      cmocka_unit_test(every_gap_on_a_long_squared_path_is_true),
      cmocka_unit_test(a_multinomial_lasso_leaves_no_dust),
      cmocka_unit_test(separable_classes_on_huge_columns_reach_their_ridge),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
