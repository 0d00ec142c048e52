/* The default method solves random awkward problems, as judged by a dense Newton oracle. */
#include <math.h>
#include <stdlib.h>

#include "support/awkward.h"
#include "support/fit.h"
#include "support/oracle.h"

enum { SEEDS = 3 * ALL_LOSS_COUNT };

/* A column whose slope at the optimum is well inside its l1 penalty must be exactly 0. */
static void expect_exact_zeros(const Problem *problem, const double *exact, const Fit *fit) {
  double *gradient = new_doubles(fit->size);
  double *l1 = new_doubles(fit->size);
  double *l2 = new_doubles(fit->size);
  problem_evaluate(problem, exact, gradient, NULL);
  problem_penalties(problem, l1, l2);
  for (int j = 0; j < fit->size; ++j) {
    if (exact[j] == 0 && fabs(gradient[j]) < 0.9 * l1[j]) assert_near(fit->point[j], 0, 0);
  }
  free(gradient);
  free(l1);
  free(l2);
}

static void expect_layout_solved(Loss loss, unsigned traits, int seed, bool dense) {
  Problem problem = awkward_problem_of(loss, traits, seed);
  problem.dense = dense;
  describe_awkward(&problem, traits, seed, "auto");
  double *exact = new_doubles(problem_point_size(&problem));
  double optimum = oracle_solve(&problem, exact);
  Fit fit = fit_by_default(&problem);
  if (fit.status == VRS_OK) optimum = fmin(optimum, oracle_optimum_near(&problem, fit.point));
  assert_solved(&problem, &fit, optimum);
  expect_exact_zeros(&problem, exact, &fit);
  if (!problem.intercept) assert_near(fit.point[fit.size - 1], 0, 0);
  fit_free(&fit);
  free(exact);
  problem_free(&problem);
}

static void expect_one_solved(Loss loss, unsigned traits, int seed) {
  expect_layout_solved(loss, traits, seed, false);
}

static void expect_solved(unsigned traits) {
  for (int seed = 0; seed < SEEDS; seed += sweep_step())
    expect_one_solved((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
}

static void expect_solved_narrow_and_wide(unsigned traits) {
  expect_solved(traits);
  expect_solved(traits | WIDE);
}

TEST(plain) { expect_solved_narrow_and_wide(0); }
TEST(scaled_columns) { expect_solved_narrow_and_wide(SCALED); }
TEST(shifted_columns) { expect_solved_narrow_and_wide(SHIFTED); }
TEST(collinear_columns) { expect_solved_narrow_and_wide(COLLINEAR); }
TEST(weights_and_offsets) { expect_solved_narrow_and_wide(WEIGHTED | ROW_OFFSETS); }
TEST(all_at_once) { expect_solved(SCALED | SHIFTED | COLLINEAR | WEIGHTED | ROW_OFFSETS); }
TEST(elastic_net) { expect_solved_narrow_and_wide(ELASTIC_NET | WEIGHTED); }
TEST(lasso) { expect_solved_narrow_and_wide(LASSO); }
TEST(lasso_on_scaled_columns) { expect_solved(LASSO | SCALED); }
TEST(lasso_on_shifted_collinear_columns) { expect_solved(LASSO | SHIFTED | COLLINEAR); }
TEST(lasso_on_wide_shifted_columns) { expect_solved(LASSO | SHIFTED | WIDE); }
TEST(penalty_factors) { expect_solved_narrow_and_wide(FACTORS | ROW_OFFSETS); }
TEST(penalty_factors_with_l1) { expect_solved_narrow_and_wide(FACTORS | LASSO); }
TEST(standardize) { expect_solved_narrow_and_wide(STANDARDIZE | SCALED | WEIGHTED); }
TEST(standardize_with_l1) { expect_solved(STANDARDIZE | SCALED | SHIFTED | ELASTIC_NET | FACTORS); }
TEST(no_penalty) { expect_solved(UNPENALISED | SCALED | SHIFTED); }
TEST(no_penalty_on_collinear_columns) { expect_solved(UNPENALISED | COLLINEAR | ROW_OFFSETS); }

/* Every loss under every kind of penalty, once sparse and once dense. */
static void expect_table_solved(unsigned columns) {
  const unsigned models[] = {UNPENALISED,
                             UNPENALISED | WEIGHTED,
                             0,
                             LASSO,
                             FACTORS,
                             LASSO | FACTORS,
                             STANDARDIZE | WEIGHTED,
                             STANDARDIZE | LASSO};
  for (int m = 0; m < COUNT(models); ++m) {
    for (int seed = 0; seed < 2 * ALL_LOSS_COUNT; seed += sweep_step()) {
      expect_layout_solved((Loss)(seed % ALL_LOSS_COUNT), columns | models[m], seed,
                           seed >= ALL_LOSS_COUNT);
    }
  }
}

TEST(constant_columns) { expect_table_solved(CONSTANT); }
TEST(duplicate_columns) { expect_table_solved(DUPLICATE); }
TEST(ids) { expect_table_solved(IDS); }
TEST(dates_as_days) { expect_table_solved(DAYS); }
TEST(dates_as_seconds) { expect_table_solved(SECONDS); }
TEST(factors_with_every_level) { expect_table_solved(ONE_HOT); }
TEST(factors_with_a_dropped_level) { expect_table_solved(DROPPED_LEVEL); }
TEST(rare_levels) { expect_table_solved(RARE_LEVELS); }
TEST(huge_labels_for_huber) { expect_table_solved(HUGE_LABELS); }
TEST(a_whole_raw_table) {
  expect_table_solved(CONSTANT | DUPLICATE | IDS | DAYS | SECONDS | ONE_HOT | RARE_LEVELS);
}

/* At the optimum the gradient is rounding noise, which has a part in the null space. */
TEST(noise_leads_no_fit_along_a_null_space) {
  expect_one_solved(SQUARED, UNPENALISED | COLLINEAR | SCALED, 74);
  expect_one_solved(SQUARED_HINGE, UNPENALISED | COLLINEAR | SCALED | WEIGHTED, 1993);
  expect_one_solved(SQUARED, UNPENALISED | COLLINEAR | WEIGHTED, 548);
}

/* Coordinate descent crawls on these, so another engine has to take over. */
TEST(l1_on_shifted_columns_with_no_intercept) {
  expect_one_solved(SQUARED, WIDE | SHIFTED | ELASTIC_NET | LASSO | FACTORS, 2);
  expect_one_solved(SQUARED, WIDE | SHIFTED | ELASTIC_NET, 2720);
}

/* Adding one number to every class's intercept changes nothing, until it swamps the margins. */
TEST(multinomial_intercepts_do_not_drift) {
  const int seeds[] = {77, 89, 95};
  for (int k = 0; k < COUNT(seeds); ++k)
    expect_one_solved(MULTINOMIAL, LASSO | SCALED | SHIFTED | COLLINEAR | WEIGHTED, seeds[k]);
}

static Fit fit_from(const Problem *problem, const vrs_model *start) {
  vrs_options *options = problem_options(problem);
  assert_ok(vrs_options_set_start(options, start, NULL));
  const Fit fit = fit_with_options(problem, options);
  vrs_options_free(options);
  return fit;
}

TEST(a_start_at_the_optimum_is_returned_at_once) {
  for (int seed = 0; seed < SEEDS; seed += sweep_step()) {
    const unsigned traits = seed / ALL_LOSS_COUNT == 1 ? ELASTIC_NET : WEIGHTED;
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    describe_awkward(&problem, traits, seed, "auto");
    Fit cold = fit_problem(&problem, "tolerance=1e-13");
    Fit warm = fit_from(&problem, cold.model);
    assert_solved(&problem, &warm, oracle_optimum(&problem));
    assert_int_equal(report_snapshots(warm.report), 1);
    for (int j = 0; j < warm.size; ++j) assert_near(warm.point[j], cold.point[j], 1e-6);
    fit_free(&cold);
    fit_free(&warm);
    problem_free(&problem);
  }
}

/* The start has an intercept even where the fit has none, and saturates the loss. */
TEST(a_start_far_away_does_no_harm) {
  const unsigned families[] = {0, WIDE, LASSO};
  for (int seed = 0; seed < SEEDS; seed += sweep_step()) {
    const unsigned traits = families[seed / ALL_LOSS_COUNT];
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    describe_awkward(&problem, traits, seed, "auto");
    const int outputs = problem_outputs(&problem);
    const int size = problem_point_size(&problem);
    double *far = new_doubles(size);
    const bool overflows =
        problem.loss == POISSON || problem.loss == GAMMA || problem.loss == TWEEDIE;
    for (int j = 0; j < size; ++j) far[j] = (overflows ? 3 : 30) * sin(j + 1);
    const int classes = problem.loss == MULTINOMIAL ? 3 : 2 * (problem.loss < SQUARED);
    vrs_model *start = NULL;
    assert_ok(vrs_model_create(loss_name(problem.loss), problem.cols, outputs, far,
                               far + size - outputs, classes ? (double[]){0, 1, 2} : NULL, classes,
                               &start, NULL));
    Fit fit = fit_from(&problem, start);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    fit_free(&fit);
    vrs_model_free(start);
    free(far);
    problem_free(&problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(plain),
      cmocka_unit_test(scaled_columns),
      cmocka_unit_test(shifted_columns),
      cmocka_unit_test(collinear_columns),
      cmocka_unit_test(weights_and_offsets),
      cmocka_unit_test(all_at_once),
      cmocka_unit_test(elastic_net),
      cmocka_unit_test(lasso),
      cmocka_unit_test(lasso_on_scaled_columns),
      cmocka_unit_test(lasso_on_shifted_collinear_columns),
      cmocka_unit_test(penalty_factors),
      cmocka_unit_test(penalty_factors_with_l1),
      cmocka_unit_test(standardize),
      cmocka_unit_test(standardize_with_l1),
      cmocka_unit_test(no_penalty),
      cmocka_unit_test(no_penalty_on_collinear_columns),
      cmocka_unit_test(constant_columns),
      cmocka_unit_test(duplicate_columns),
      cmocka_unit_test(ids),
      cmocka_unit_test(dates_as_days),
      cmocka_unit_test(dates_as_seconds),
      cmocka_unit_test(factors_with_every_level),
      cmocka_unit_test(factors_with_a_dropped_level),
      cmocka_unit_test(rare_levels),
      cmocka_unit_test(huge_labels_for_huber),
      cmocka_unit_test(a_whole_raw_table),
      cmocka_unit_test(noise_leads_no_fit_along_a_null_space),
      cmocka_unit_test(l1_on_shifted_columns_with_no_intercept),
      cmocka_unit_test(multinomial_intercepts_do_not_drift),
      cmocka_unit_test(lasso_on_wide_shifted_columns),
      cmocka_unit_test(a_start_at_the_optimum_is_returned_at_once),
      cmocka_unit_test(a_start_far_away_does_no_harm),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
