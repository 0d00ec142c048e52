/* Tiny problems on which other solvers have reported success with a wrong answer. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/fit.h"
#include "support/oracle.h"

/* The expected values have seven digits. They also prove the oracle that other tests rely on. */
static void expect_point(const Problem *problem, const double *expected) {
  double *exact = new_doubles(problem->cols + 1);
  const double optimum = oracle_solve(problem, exact);
  describe_case("auto");
  Fit fit = fit_by_default(problem);
  assert_solved(problem, &fit, optimum);
  fit_free(&fit);

  fit = fit_problem(problem, "tolerance=1e-14");
  assert_honest(problem, &fit, optimum, 1e-14);
  /* That gap pins a coefficient to sqrt(2 gap / curvature), at worst 5e-7 here. Zeros are exact. */
  for (int j = 0; j <= problem->cols; ++j) {
    assert_relative(exact[j], expected[j], 2e-6);
    assert_near(fit.point[j], expected[j], 2e-6 * fabs(expected[j]) + (expected[j] != 0) * 5e-7);
  }
  fit_free(&fit);
  free(exact);

  for (int m = 1; m < METHOD_COUNT; ++m) {
    describe_case("%s", method_names[m]);
    fit = fit_problem(problem, "method=%s max_passes=2000", method_names[m]);
    if (!was_refused(&fit, method_names[m])) assert_honest(problem, &fit, optimum, 1e-8);
    fit_free(&fit);
  }
}

TEST(an_empty_middle_row_does_not_end_an_elastic_net_at_zero) {
  Problem problem = problem_from_dense(SQUARED, 3, 1, (double[]){-2, 0, 2}, (double[]){-1, 0, 1});
  problem.l1 = problem.l2 = 0.1;
  problem.intercept = false;
  expect_point(&problem, (double[]){0.4457831, 0});
  for (int seed = 0; seed < 100; ++seed) {
    describe_case("seed %d", seed);
    Fit fit = fit_problem(&problem, "seed=%d tolerance=1e-13", seed);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_near(fit.point[0], 0.4457831, 2e-7);
    fit_free(&fit);
  }
  problem_free(&problem);
}

TEST(columns_four_orders_apart) {
  const double x[] = {1, 1e4, 2, 3e4, 3, 2e4, 4, 5e4, 5, 1e4, 6, 4e4};
  Problem problem = problem_from_dense(LOGISTIC, 6, 2, x, (double[]){0, 0, 1, 0, 1, 1});
  expect_point(&problem, (double[]){1.1294879, -1.0615549e-4, -0.8998853});
  problem_free(&problem);
}

TEST(a_heavy_weight_equals_a_repeated_row) {
  const double expected[] = {0.00394113, -6.227423};
  double x[1003] = {1, 2, 3, 4};
  const double labels[1003] = {0, 1, 0, 1};
  Problem weighted = problem_from_dense(LOGISTIC, 4, 1, x, labels);
  weighted.weights = copy_doubles((double[]){1, 1, 1000, 1}, 4);
  weighted.l2 = 1.0 / 1003;
  expect_point(&weighted, expected);

  Fit by_default = fit_with_options(&weighted, NULL);
  assert_solved(&weighted, &by_default, oracle_optimum(&weighted));
  assert_relative(report_real(by_default.report, "l2"), 1.0 / 1003, 1e-15);
  fit_free(&by_default);
  problem_free(&weighted);

  for (int i = 4; i < 1003; ++i) x[i] = 3;
  Problem repeated = problem_from_dense(LOGISTIC, 1003, 1, x, labels);
  Fit fit = fit_problem(&repeated, "tolerance=1e-13");
  assert_near(fit.point[0], expected[0], 1e-6);
  assert_near(fit.point[1], expected[1], 5e-6);
  fit_free(&fit);
  problem_free(&repeated);
}

/* The dropped row holds values that would overflow the loss if it were evaluated. */
TEST(a_weight_of_zero_equals_a_dropped_row) {
  for (Loss loss = 0; loss < ALL_LOSS_COUNT; ++loss) {
    describe_case("%s", loss_name(loss));
    Problem problem = problem_random(loss, 31, 3, 1, 5);
    Problem shorter = problem;
    shorter.rows = 30;
    const double optimum = oracle_optimum(&shorter);
    problem.weights = new_doubles(31);
    for (int i = 0; i < 30; ++i) problem.weights[i] = 1;
    for (int e = problem.starts[30]; e < problem.starts[31]; ++e) problem.values[e] *= 1e25;
    for (int sign = 0; sign < 2; ++sign) {
      Fit fit = fit_by_default(&problem);
      assert_solved(&shorter, &fit, optimum);
      fit_free(&fit);
      for (int e = problem.starts[30]; e < problem.starts[31]; ++e) problem.values[e] *= -1;
    }
    problem_free(&problem);
  }
}

TEST(mostly_empty_rows_fit_alike_from_every_layout) {
  const double x[] = {1, 0, 2, 0, 0, 1, 0, 0};
  const double labels[] = {1, 1, 1, 1, 1, 0, 1, 1};
  Problem problem = problem_from_dense(LOGISTIC, 8, 1, x, labels);
  expect_point(&problem, (double[]){-0.3389545, 2.1376287});
  problem_free(&problem);

  const vrs_matrix matrices[] = {{.layout = VRS_LAYOUT_ROW_MAJOR, .values = x},
                                 {.layout = VRS_LAYOUT_COL_MAJOR, .values = x},
                                 {.layout = VRS_LAYOUT_CSC,
                                  .offset_type = VRS_TYPE_INT32,
                                  .index_type = VRS_TYPE_INT32,
                                  .values = (double[]){1, 2, 1},
                                  .offsets = (int32_t[]){0, 3},
                                  .indices = (int32_t[]){0, 2, 5}}};
  vrs_options *options = options_from("tolerance=1e-14");
  for (int m = 0; m < COUNT(matrices); ++m) {
    vrs_matrix matrix = matrices[m];
    matrix.size = sizeof matrix;
    matrix.value_type = VRS_TYPE_FLOAT64;
    matrix.rows = 8;
    matrix.cols = 1;
    vrs_data *data = NULL;
    assert_ok(vrs_data_from_matrix(&matrix, labels, &data, NULL));
    Fit fit = fit_data(data, options);
    assert_near(fit.point[0], -0.3389545, 5e-7);
    assert_near(fit.point[1], 2.1376287, 5e-7);
    fit_free(&fit);
    vrs_data_free(data);
  }
  vrs_options_free(options);
}

TEST(a_huge_l1_leaves_the_intercept_alone) {
  Problem problem =
      problem_from_dense(LOGISTIC, 4, 1, (double[]){1, 2, 3, 4}, (double[]){0, 1, 1, 1});
  problem.l1 = 250;
  expect_point(&problem, (double[]){0, log(3)});
  problem.l2 = 0;
  expect_point(&problem, (double[]){0, log(3)});
  problem_free(&problem);
}

TEST(duplicate_entries_are_summed) {
  const int32_t indices[11] = {0};
  const double values[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  const int32_t starts[] = {0, 10, 11};
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_csr(2, 1, starts, indices, values, (double[]){10, 1}, &data, NULL));
  const char *const methods[] = {"auto", "sdca", "adaptive_svrg", "coordinate"};
  for (int m = 0; m < COUNT(methods); ++m) {
    describe_case("%s", methods[m]);
    vrs_options *options =
        options_from("loss=squared l2=0.1 intercept=false tolerance=1e-12 method=%s", methods[m]);
    Fit fit = fit_data(data, options);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_near(fit.point[0], 0.9980237, 1e-7);
    fit_free(&fit);
    vrs_options_free(options);
  }
  vrs_data_free(data);
}

static Problem relabelled(const Problem *problem, const double classes[2], bool reversed) {
  const int cols = problem->cols;
  double *x = problem_dense(problem);
  double *moved = new_doubles((int64_t)problem->rows * cols);
  double *labels = new_doubles(problem->rows);
  for (int i = 0; i < problem->rows; ++i) {
    const int source = reversed ? problem->rows - 1 - i : i;
    for (int j = 0; j < cols; ++j) moved[i * cols + j] = x[source * cols + j];
    labels[i] = classes[(int)problem->labels[source]];
  }
  const Problem result = problem_from_dense(problem->loss, problem->rows, cols, moved, labels);
  free(x);
  free(moved);
  free(labels);
  return result;
}

TEST(row_order_and_label_values_change_nothing) {
  const double classes[][2] = {{0, 1}, {-1, 1}, {1, 2}, {-7.5, -0.25}};
  for (Loss loss = LOGISTIC; loss <= SQUARED_HINGE; ++loss) {
    Problem problem = problem_random(loss, 40, 4, 0.8, 1);
    problem.labels[39] = 1; /* so that each class comes first once */
    double exact[5] = {0};
    oracle_solve(&problem, exact);
    for (int variant = 0; variant < 2 * COUNT(classes); ++variant) {
      describe_case("%s, variant %d", loss_name(loss), variant);
      Problem changed = relabelled(&problem, classes[variant / 2], variant % 2);
      Fit fit = fit_problem(&changed, "tolerance=1e-13");
      assert_status(fit.status, VRS_OK, &fit.error);
      for (int j = 0; j < 5; ++j) assert_near(fit.point[j], exact[j], 2e-6);
      fit_free(&fit);
      problem_free(&changed);
    }
    problem_free(&problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_empty_middle_row_does_not_end_an_elastic_net_at_zero),
      cmocka_unit_test(columns_four_orders_apart),
      cmocka_unit_test(a_heavy_weight_equals_a_repeated_row),
      cmocka_unit_test(a_weight_of_zero_equals_a_dropped_row),
      cmocka_unit_test(mostly_empty_rows_fit_alike_from_every_layout),
      cmocka_unit_test(a_huge_l1_leaves_the_intercept_alone),
      cmocka_unit_test(duplicate_entries_are_summed),
      cmocka_unit_test(row_order_and_label_values_change_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
