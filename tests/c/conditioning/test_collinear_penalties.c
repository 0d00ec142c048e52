/* The lasso and the group lasso on raw columns that nearly cancel. */
#include "peers/populations.h"
#include "support/path.h"

/* The last year on the `cols` before it. */
static Problem years(Loss loss, int rows, int cols) {
  double x[POPULATION_ROWS * POPULATION_YEARS], labels[POPULATION_ROWS];
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < cols; ++j)
      x[i * cols + j] = populations[i][POPULATION_YEARS - 1 - cols + j];
    labels[i] = populations[i][POPULATION_YEARS - 1];
  }
  Problem problem = problem_from_dense(loss, rows, cols, x, labels);
  problem.dense = true;
  problem.l1 = 1;
  problem.l2 = 0;
  return problem;
}

static void group_by(vrs_options *options, int cols, int size) {
  int32_t groups[POPULATION_YEARS];
  for (int j = 0; j < cols; ++j) groups[j] = j / size;
  assert_ok(vrs_options_set_groups(options, groups, cols, NULL, groups[cols - 1] + 1, NULL));
}

/* The optima come from Newton's method on smoothed norms, in 60 digits. */
TEST(fits_reach_the_optimum_with_groups_of_any_size) {
  const struct {
    int rows, cols, group_size;
    double optimum;
  } cases[] = {{12, 8, 0, 28.1965506361},  {12, 8, 1, 28.1965506361},  {12, 8, 2, 29.6502780919},
               {24, 17, 0, 7.14099642347}, {24, 17, 1, 7.14099642347}, {24, 17, 3, 7.8350941877}};
  for (int k = 0; k < COUNT(cases); ++k) {
    describe_case("case %d", k);
    Problem problem = years(SQUARED, cases[k].rows, cases[k].cols);
    vrs_options *options = problem_options(&problem);
    if (cases[k].group_size > 0) group_by(options, problem.cols, cases[k].group_size);
    Fit fit = fit_with_options(&problem, options);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_relative(report_real(fit.report, "objective"), cases[k].optimum, 1e-8);
    fit_free(&fit);
    vrs_options_free(options);
    problem_free(&problem);
  }
}

TEST(huber_paths_converge_at_every_penalty) {
  Problem problem = years(HUBER, POPULATION_ROWS, 8);
  vrs_data *data = problem_data(&problem);
  for (int run = 0; run < 4; run += sweep_step()) {
    describe_case("run %d", run);
    vrs_options *options = options_from("loss=huber path_length=30 standardize=%d", run % 2);
    if (run >= 2) group_by(options, problem.cols, 2);
    vrs_path *path = NULL;
    vrs_error error;
    assert_status(vrs_fit_path(data, options, NULL, 0, &path, &error), VRS_OK, &error);
    vrs_path_free(path);
    vrs_options_free(options);
  }
  vrs_data_free(data);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(fits_reach_the_optimum_with_groups_of_any_size),
      cmocka_unit_test(huber_paths_converge_at_every_penalty),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
