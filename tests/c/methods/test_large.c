/* Problems large enough for threads, sampled curvature and changes of engine. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/fit.h"
#include "support/oracle.h"
#include "support/random.h"
#include "support/sum.h"

/* Rows of `length` positive entries in columns of falling frequency, like words in text. */
static Problem text_problem(Loss loss, int rows, int cols, int length) {
  Problem problem = problem_random(loss, rows, 1, 1, cols);
  double *signal = problem.values;
  free(problem.indices);
  problem.cols = cols;
  problem.indices = allocate((int64_t)rows * length, sizeof(int32_t));
  problem.values = new_doubles((int64_t)rows * length);
  Random random = random_from(rows);
  for (int i = 0; i < rows; ++i) {
    int column = -1;
    for (int k = 0; k < length; ++k) {
      const int drawn = (int)pow(cols - length, (k + random_uniform(&random)) / length);
      column = drawn > column ? drawn : column + 1;
      problem.indices[i * length + k] = column;
      problem.values[i * length + k] =
          random_uniform(&random) * (1 + 0.5 * tanh(signal[i]) * sin(column)) / sqrt(length);
    }
    problem.starts[i + 1] = (i + 1) * length;
  }
  free(signal);
  return problem;
}

/* Too wide for the oracle. Takes the library's best point, and proves with the tests' own gradient
 * that it is the optimum: F - F* <= |subgradient|^2 / (2 l2). The intercept's curvature is above l2
 * in these problems. */
static double proven_optimum(const Problem *problem) {
  Fit fit = fit_problem(problem, "tolerance=1e-13");
  assert_that(fit.status >= 0, "%s", fit.error.message);
  double *gradient = new_doubles(fit.size);
  const double objective = problem_evaluate(problem, fit.point, gradient, NULL);
  double squared_slope = 0;
  for (int j = 0; j < fit.size; ++j) {
    const double l1 = j < fit.size - fit.size / (problem->cols + 1) ? problem->l1 : 0;
    const double slope = fit.point[j] != 0 ? gradient[j] + copysign(l1, fit.point[j])
                                           : fmax(0, fabs(gradient[j]) - l1);
    squared_slope += slope * slope;
  }
  assert_near(squared_slope / (2 * problem->l2), 0, 1e-9 * objective);
  free(gradient);
  fit_free(&fit);
  return objective;
}

static void expect_solved_on_threads(const Problem *problem, double optimum, const char *method) {
  for (int threads = 1; threads <= 3; threads += 2) {
    describe_case("%s, %s, %d x %d, l1 %g, %d threads", method, loss_name(problem->loss),
                  problem->rows, problem->cols, problem->l1, threads);
    Fit fit = fit_problem(problem, "method=%s threads=%d", method, threads);
    assert_solved(problem, &fit, optimum);
    assert_in_range((int)report_real(fit.report, "threads"), 1, threads);
    if (threads > 1) {
      Fit again = fit_problem(problem, "method=%s threads=%d", method, threads);
      assert_same_bits(&fit, &again);
      fit_free(&again);
    }
    fit_free(&fit);
  }
}

TEST(tall_data_with_every_loss) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = problem_random(loss, 16001, 20, 0.8, 1);
    problem.l1 = loss % 2 ? 0.01 : 0;
    expect_solved_on_threads(&problem, proven_optimum(&problem), "auto");
    problem_free(&problem);
  }
}

TEST(wide_sparse_data_with_every_loss) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = text_problem(loss, 1500, 6000, 30);
    problem.l1 = loss % 2 ? 0 : 1e-4;
    expect_solved_on_threads(&problem, proven_optimum(&problem), "auto");
    problem_free(&problem);
  }
}

TEST(wide_sparse_data_with_the_callers_loss) {
  for (Loss loss = 0; loss < MULTINOMIAL; ++loss) {
    describe_case("%s", loss_name(loss));
    Problem problem = text_problem(loss, 1500, 6000, 30);
    vrs_options *options = options_from("method=sdca");
    assert_ok(vrs_options_set_loss(options, loss_of_rows, &problem, VRS_LOSS_HAS_SECOND, NULL));
    Fit fit = fit_with_options(&problem, options);
    assert_solved(&problem, &fit, proven_optimum(&problem));
    fit_free(&fit);
    vrs_options_free(options);
    problem_free(&problem);
  }
}

TEST(every_method_on_threads) {
  Problem problem = text_problem(LOGISTIC, 400, 900, 600);
  problem.l2 = 0.02;
  const double optimum = proven_optimum(&problem);
  for (int m = 0; m < METHOD_COUNT; ++m) {
    if (strcmp(method_names[m], "sgd") == 0) continue;
    expect_solved_on_threads(&problem, optimum, method_names[m]);
  }
  problem_free(&problem);
}

/* Raw counts beside indicators: the dual method that suits the shape stalls on these. */
TEST(wide_sparse_data_with_badly_scaled_columns) {
  Problem problem = text_problem(LOGISTIC, 1500, 6000, 30);
  for (int e = 0; e < problem.starts[problem.rows]; ++e) {
    if (problem.indices[e] % 5 == 1 && problem.indices[e] < 20) problem.values[e] *= 300;
  }
  expect_solved_on_threads(&problem, proven_optimum(&problem), "auto");
  problem_free(&problem);
}

/* A sample of rows misses the rare columns, and each group of indicators sums to the intercept. */
TEST(one_hot_groups_with_rare_levels_and_a_tiny_penalty) {
  enum { ROWS = 6000, GROUPS = 8, LEVELS = 12 };
  Random random = random_from(1);
  double *x = new_doubles((int64_t)ROWS * GROUPS * LEVELS);
  double *labels = new_doubles(ROWS);
  for (int i = 0; i < ROWS; ++i) {
    double signal = random_normal(&random);
    for (int g = 0; g < GROUPS; ++g) {
      const int level = (int)fmin(LEVELS - 1, -1.3 * log(random_uniform(&random)));
      x[(i * GROUPS + g) * LEVELS + level] = 1;
      signal += sin(g + 3 * level);
    }
    labels[i] = signal > 0;
  }
  Problem problem = problem_from_dense(LOGISTIC, ROWS, GROUPS * LEVELS, x, labels);
  problem.l2 /= 1000;
  expect_solved_on_threads(&problem, oracle_optimum(&problem), "auto");
  problem_free(&problem);
  free(x);
  free(labels);
}

TEST(a_seed_decides_the_bits_of_a_stochastic_method) {
  Problem problem = problem_random(LOGISTIC, 100, 10, 0.5, 2);
  const char *const methods[] = {"svrg", "bb_sarah", "sgd", "adaptive_svrg", "sdca"};
  for (int m = 0; m < COUNT(methods); ++m) {
    describe_case("%s", methods[m]);
    Fit fits[3];
    for (int run = 0; run < 3; ++run) {
      fits[run] = fit_problem(&problem, "method=%s max_passes=30 seed=%d", methods[m], run / 2);
    }
    assert_same_bits(&fits[0], &fits[1]);
    assert_true(fits[0].point[0] != fits[2].point[0]);
    for (int run = 0; run < 3; ++run) fit_free(&fits[run]);
  }
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(tall_data_with_every_loss),
      cmocka_unit_test(wide_sparse_data_with_every_loss),
      cmocka_unit_test(wide_sparse_data_with_the_callers_loss),
      cmocka_unit_test(every_method_on_threads),
      cmocka_unit_test(wide_sparse_data_with_badly_scaled_columns),
      cmocka_unit_test(one_hot_groups_with_rare_levels_and_a_tiny_penalty),
      cmocka_unit_test(a_seed_decides_the_bits_of_a_stochastic_method),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
