/* Problems that have a minimum, on which a fit is apt to stop short of it. */
#include <math.h>
#include <stdlib.h>

#include "support/awkward.h"
#include "support/oracle.h"
#include "support/path.h"
#include "support/raw_columns.h"

/* Sparse and dense. `known` is the optimum to six digits. */
static void expect_solved_to(Problem *problem, double known) {
  const double optimum = oracle_optimum(problem);
  assert_relative(optimum, known, 2e-6);
  for (int dense = 0; dense < 2; ++dense) {
    problem->dense = dense;
    Fit fit = fit_by_default(problem);
    assert_solved(problem, &fit, optimum);
    fit_free(&fit);
  }
}

TEST(huber_with_huge_columns_and_labels) {
  double x[] = {8, 6, 5, 3, 3, 1, 1, 1, 2, 8, 6, 9, 5, 6, 9, 7, 6, 5, 6, 9, 3, 8, 7, 1};
  double labels[] = {17, 14, 5, 14, 25, 22, 25, 10};
  for (int e = 0; e < COUNT(x); ++e) x[e] *= 1e8;
  for (int i = 0; i < COUNT(labels); ++i) labels[i] *= 1e8;
  Problem problem = problem_from_dense(HUBER, 8, 3, x, labels);
  problem.l1 = 0.01;
  problem.l2 = 0;
  expect_solved_to(&problem, 2.91436e8);
  problem_free(&problem);
}

TEST(a_squared_hinge_whose_rare_column_meets_no_active_row) {
  const double x[] = {19,  71,  102, 112, 113, 115, 138, 147, 160, 171, 176,
                      195, 243, 249, 267, 269, 287, 292, 301, 307, 312, 369,
                      382, 383, 400, 427, 428, 433, 443, 447, 469, 494};
  double labels[COUNT(x)];
  for (int i = 0; i < COUNT(x); ++i) labels[i] = x[i] > 440;
  Problem problem = problem_from_dense(SQUARED_HINGE, COUNT(x), 1, x, labels);
  append_level(&problem, COUNT(x) - 1, 1);
  problem.l1 = 0.01;
  problem.l2 = 0;
  problem.standardize = true;
  expect_solved_to(&problem, 0.1237934);
  Fit fit = fit_by_default(&problem);
  assert_near(fit.point[1], 0, 0);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(a_squared_hinge_on_a_threshold_with_rare_levels) {
  for (int seed = 0; seed < 40; ++seed) {
    describe_case("seed %d", seed);
    Random random = random_from(seed);
    Problem problem = problem_random(SQUARED_HINGE, 30 + seed, 0, 1, seed);
    append_ids(&problem, &random);
    const int threshold = 3 + random_below(&random, problem.rows - 6);
    for (int i = 0; i < problem.rows; ++i) problem.labels[i] = i >= threshold;
    append_level(&problem, problem.rows - 1, 1);
    append_level(&problem, random_below(&random, problem.rows), 1);
    problem.l1 = random_log_uniform(&random, 1e-3, 0.1);
    problem.l2 = 0;
    problem.standardize = seed % 4 != 0;
    Fit fit = fit_by_default(&problem);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* Returns the objective at the first penalty. */
static double expect_path_solved(Problem *problem, int length) {
  vrs_data *data = problem_data(problem);
  vrs_options *options = options_from("path_length=%d standardize=%s", length,
                                      problem->standardize ? "true" : "false");
  options_apply_loss(options, problem);
  problem->intercept = true;
  problem->l2 = 0;
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_fit_path(data, options, NULL, 0, &path, &error), VRS_OK, &error);
  assert_int_equal(path_int(path, "length"), length);
  for (int k = 0; k < length; k += (length - 1) / 3) {
    problem->l1 = path_value(path, "penalty", k);
    Fit fit = path_fit(path, k);
    assert_solved(problem, &fit,
                  fmin(oracle_optimum(problem), oracle_optimum_near(problem, fit.point)));
    fit_free(&fit);
  }
  const double first = path_value(path, "objective", 0);
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_data_free(data);
  return first;
}

/* At the median of an even number of distant labels, no row gives the intercept any curvature. */
TEST(a_huber_path_from_a_flat_start) {
  Problem problem = problem_from_dense(HUBER, 6, 1, (double[]){1, 6, 9, 4, 8, 5},
                                       (double[]){86, 220, 162, 147, 127, 22});
  problem.dense = true;
  assert_relative(expect_path_solved(&problem, 100), 48.5, 1e-8);
  problem_free(&problem);

  for (int seed = 0; seed < 24; ++seed) {
    describe_case("seed %d", seed);
    problem = problem_random(HUBER, 6 + seed, 1 + seed % 3, 1, seed);
    for (int i = 0; i < problem.rows; ++i) problem.labels[i] *= pow(10, 2 + seed / 5.0);
    expect_path_solved(&problem, 19);
    problem_free(&problem);
  }
}

TEST(paths_on_raw_tables) {
  const unsigned columns = CONSTANT | DUPLICATE | IDS | DAYS | ONE_HOT | RARE_LEVELS;
  for (int seed = 0; seed < 2 * LOSS_COUNT; ++seed) {
    const unsigned traits = columns | (seed < LOSS_COUNT ? STANDARDIZE : 0);
    Problem problem = awkward_problem(traits, seed);
    describe_awkward(&problem, traits, seed, "a path");
    expect_path_solved(&problem, 19);
    problem_free(&problem);
  }
}

/* Too wide for the oracle; a converged newton_cg has proved its answer. */
static void expect_auto_as_good_as_newton_cg(const Problem *problem) {
  Fit alone = fit_problem(problem, "method=newton_cg");
  assert_status(alone.status, VRS_OK, &alone.error);
  Fit fit = fit_by_default(problem);
  assert_solved(problem, &fit, problem_objective(problem, alone.point));
  fit_free(&alone);
  fit_free(&fit);
}

/* Two factors of many levels, then raw numbers that run to `largest`, as in insurance. */
static Problem policies(Loss loss, double largest, int seed) {
  enum { ROWS = 3000, LEVELS = 1500, WIDTH = 5 };
  Random random = random_from(seed);
  Problem problem = {.rows = ROWS,
                     .cols = 2 * LEVELS + WIDTH - 2,
                     .starts = allocate(ROWS + 1, sizeof(int32_t)),
                     .indices = allocate((int64_t)ROWS * WIDTH, sizeof(int32_t)),
                     .values = new_doubles((int64_t)ROWS * WIDTH),
                     .labels = new_doubles(ROWS),
                     .loss = loss,
                     .huber_delta = 1,
                     .l2 = 1.0 / ROWS,
                     .intercept = true};
  for (int i = 0, e = 0; i < ROWS; problem.starts[++i] = e) {
    for (int k = 0; k < WIDTH; ++k, ++e) {
      problem.indices[e] = k < 2 ? k * LEVELS + random_below(&random, LEVELS) : 2 * LEVELS + k - 2;
      problem.values[e] = k < 2 ? 1 : ceil(pow(largest, (k - 1) / 3.0) * random_uniform(&random));
    }
    const double claims = floor(-0.5 * log(random_uniform(&random)));
    problem.labels[i] = loss < SQUARED ? claims > 0 : 20 * claims;
  }
  return problem;
}

TEST(an_engine_that_fails_on_raw_numbers_spoils_nothing) {
  for (Loss loss = 0; loss <= POISSON; ++loss) {
    for (int size = 2; size <= 5; size += 3) {
      describe_case("%s, numbers up to 1e%d", loss_name(loss), size);
      Problem problem = policies(loss, pow(10, size), size);
      expect_auto_as_good_as_newton_cg(&problem);
      problem_free(&problem);
    }
  }
}

static void expect_poisson_optimum(Problem *problem, double optimum) {
  problem->loss = POISSON;
  Fit fit = fit_by_default(problem);
  assert_solved(problem, &fit, optimum);
  fit_free(&fit);
}

TEST(claim_counts) {
  Problem problem = problem_from_data_set("pg17");
  expect_poisson_optimum(&problem, 0.236421083955489);
  problem.rows = 10000;
  problem.l2 = 1e-4;
  expect_auto_as_good_as_newton_cg(&problem);
  problem_free(&problem);
}

TEST(minutes_late) {
  Problem problem = problem_from_data_set("flights");
  for (int i = 0; i < problem.rows; ++i) problem.labels[i] = fmax(problem.labels[i], 0);
  expect_poisson_optimum(&problem, 17.0653073460346);
  problem_free(&problem);
}

static int32_t squared_with_second(void *second, int64_t count, const int64_t *rows,
                                   const double *labels, const double *margins, double *values,
                                   double *first, double *seconds) {
  (void)rows;
  for (int64_t i = 0; i < count; ++i) {
    first[i] = margins[i] - labels[i];
    values[i] = first[i] * first[i] / 2;
    if (seconds) seconds[i] = *(const double *)second;
  }
  return 0;
}

/* No damping makes such a Hessian definite, so every factorisation fails. */
TEST(a_hessian_that_cannot_be_factored_is_never_used) {
  Problem problem = problem_random(SQUARED, 80, 5, 1, 0);
  const double optimum = oracle_optimum(&problem);
  double seconds[] = {-1, -1e300};
  for (int run = 0; run < 2 * COUNT(seconds); ++run) {
    describe_case("a second derivative of %g, run %d", seconds[run / 2], run);
    vrs_options *options = options_from("method=%s max_passes=300", run % 2 ? "newton" : "auto");
    assert_ok(vrs_options_set_loss(options, squared_with_second, &seconds[run / 2],
                                   VRS_LOSS_HAS_SECOND, NULL));
    Fit fit = fit_with_options(&problem, options);
    if (fit.status != VRS_ERROR_CALLBACK) assert_honest(&problem, &fit, optimum, 1e-8);
    fit_free(&fit);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

/* After a step that is too short comes one far up the exponential, from where the search must find
 * its way back. */
TEST(a_search_comes_back_from_an_exponential_wall) {
  Problem problem = problem_from_data_set("bike_hour");
  problem.loss = POISSON;
  Fit fit = fit_problem(&problem, "method=newton");
  assert_solved(&problem, &fit, oracle_optimum_near(&problem, fit.point));
  fit_free(&fit);
  problem_free(&problem);
}

/* Rare words that stand in the same posts are near copies once standardised. Sweeps alone take
 * thousands of passes to choose between them. */
TEST(a_lasso_chooses_between_near_copies) {
  Problem problem = problem_from_data_set("news20_tfidf");
  problem.standardize = true;
  problem.l2 = 0;
  problem.l1 = 4e-3;
  Fit fit = fit_problem(&problem, "max_passes=150");
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_near(problem_objective(&problem, fit.point), report_real(fit.report, "objective"), 1e-12);
  fit_free(&fit);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(huber_with_huge_columns_and_labels),
      cmocka_unit_test(a_squared_hinge_whose_rare_column_meets_no_active_row),
      cmocka_unit_test(a_squared_hinge_on_a_threshold_with_rare_levels),
      cmocka_unit_test(a_huber_path_from_a_flat_start),
      cmocka_unit_test(paths_on_raw_tables),
      cmocka_unit_test(an_engine_that_fails_on_raw_numbers_spoils_nothing),
      cmocka_unit_test(claim_counts),
      cmocka_unit_test(minutes_late),
      cmocka_unit_test(a_hessian_that_cannot_be_factored_is_never_used),
      cmocka_unit_test(a_search_comes_back_from_an_exponential_wall),
      cmocka_unit_test(a_lasso_chooses_between_near_copies),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
