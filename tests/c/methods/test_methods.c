/* A method asked for by name gives the right answer, or says that it did not. */
#include <math.h>
#include <string.h>

#include "expected_work.h"
#include "support/awkward.h"
#include "support/fit.h"
#include "support/oracle.h"

static void expect_at_least(int converged, int fewest) {
  print_message("%d fits converged\n", converged);
  assert_that(converged >= fewest, "expected at least %d", fewest);
}

static void expect_honest(unsigned traits, int fewest_converged) {
  int converged = 0;
  for (int seed = 0; seed < ALL_LOSS_COUNT; ++seed) {
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    const double optimum = oracle_optimum(&problem);
    for (int m = 1; m < METHOD_COUNT; ++m) {
      describe_awkward(&problem, traits, seed, method_names[m]);
      Fit fit = fit_problem(&problem, "method=%s max_passes=200", method_names[m]);
      if (!was_refused(&fit, method_names[m])) assert_honest(&problem, &fit, optimum, 1e-8);
      converged += fit.status == VRS_OK;
      fit_free(&fit);
    }
    problem_free(&problem);
  }
  expect_at_least(converged, fewest_converged);
}

TEST(honest_on_plain_data) { expect_honest(0, CONVERGED_ON_PLAIN_DATA); }
TEST(honest_on_wide_data) { expect_honest(WIDE | WEIGHTED, CONVERGED_ON_WIDE_DATA); }
TEST(honest_on_scaled_data) {
  expect_honest(SCALED | SHIFTED | COLLINEAR, CONVERGED_ON_SCALED_DATA);
}
TEST(honest_with_l1) { expect_honest(ELASTIC_NET | ROW_OFFSETS, CONVERGED_WITH_L1); }
TEST(honest_with_l1_alone) { expect_honest(LASSO | WIDE, CONVERGED_WITH_L1_ALONE); }
TEST(honest_with_penalty_factors) {
  expect_honest(FACTORS | STANDARDIZE | WEIGHTED, CONVERGED_WITH_PENALTY_FACTORS);
}
TEST(honest_with_no_penalty) { expect_honest(UNPENALISED, CONVERGED_WITH_NO_PENALTY); }
TEST(honest_with_no_penalty_on_scaled_data) {
  expect_honest(UNPENALISED | SCALED, CONVERGED_WITH_NO_PENALTY_ON_SCALED_DATA);
}

/* A loose tolerance ends a fit where the excess is large enough to show a bound that is too low. */
static void expect_honest_when_loose(const char *method, unsigned traits, int fewest_converged) {
  int converged = 0;
  for (int seed = 0; seed < 4 * ALL_LOSS_COUNT; ++seed) {
    Problem problem = awkward_problem_of((Loss)(seed % ALL_LOSS_COUNT), traits, seed);
    const double optimum = oracle_optimum(&problem);
    describe_awkward(&problem, traits, seed, method);
    for (int digits = 1; digits <= 7; digits += 2) {
      const double tolerance = pow(10, -digits);
      Fit fit = fit_problem(&problem, "method=%s tolerance=%g max_passes=100", method, tolerance);
      if (!was_refused(&fit, method)) assert_honest(&problem, &fit, optimum, tolerance);
      converged += fit.status == VRS_OK;
      fit_free(&fit);
    }
    problem_free(&problem);
  }
  expect_at_least(converged, fewest_converged);
}

TEST(the_duals_of_sdca_give_true_bounds) {
  expect_honest_when_loose("sdca", WEIGHTED | ROW_OFFSETS, CONVERGED_LOOSELY_BY_SDCA);
}
TEST(a_scaled_dual_gives_true_bounds) {
  expect_honest_when_loose("auto", LASSO | ROW_OFFSETS, CONVERGED_LOOSELY_BY_AUTO);
}

static Problem easy_problem(Loss loss, int variant) {
  Problem problem = problem_random(loss, 60, 8, variant % 2 ? 0.4 : 1, variant);
  problem.l2 = 0.1;
  problem.intercept = variant > 0;
  if (variant < 2) return problem;
  problem.weights = new_doubles(problem.rows);
  problem.offsets = new_doubles(problem.rows);
  for (int i = 0; i < problem.rows; ++i) {
    problem.weights[i] = (i + 1) % 4;
    problem.offsets[i] = 0.2 * (i % 5);
  }
  return problem;
}

static void expect_converges(const char *method, Loss last_loss, double l1) {
  for (Loss loss = 0; loss <= last_loss; ++loss) {
    for (int variant = 0; variant < (loss == MULTINOMIAL ? 2 : 4); ++variant) {
      describe_case("%s, %s, variant %d", method, loss_name(loss), variant);
      Problem problem = easy_problem(loss, variant);
      problem.l1 = l1;
      Fit fit = fit_problem(&problem, "method=%s max_passes=1e5", method);
      assert_solved(&problem, &fit, oracle_optimum(&problem));
      assert_string_equal(report_text(fit.report, "method"), method);
      fit_free(&fit);
      problem_free(&problem);
    }
  }
}

TEST(svrg_converges) { expect_converges("svrg", HUBER, 0); }
TEST(sarah_converges) { expect_converges("sarah", HUBER, 0); }
TEST(bb_svrg_converges) { expect_converges("bb_svrg", HUBER, 0); }
TEST(bb_sarah_converges) { expect_converges("bb_sarah", HUBER, 0); }
TEST(adaptive_svrg_converges) { expect_converges("adaptive_svrg", POISSON, 0); }
TEST(newton_converges) { expect_converges("newton", POISSON, 0); }
TEST(newton_cg_converges) { expect_converges("newton_cg", MULTINOMIAL, 0); }
TEST(sdca_converges) { expect_converges("sdca", HUBER, 0); }
TEST(gram_converges) { expect_converges("gram", POISSON, 0); }
TEST(coordinate_converges) { expect_converges("coordinate", POISSON, 0.02); }

TEST(sgd_makes_progress) {
  Problem problem = problem_random(LOGISTIC, 2000, 5, 1, 0);
  problem.l2 = 0.01;
  const double optimum = oracle_optimum(&problem);
  Fit fit = fit_problem(&problem, "method=sgd max_passes=30");
  assert_status(fit.status, VRS_STOPPED_MAX_PASSES, &fit.error);
  assert_honest(&problem, &fit, optimum, 1e-8);
  const double first_excess = report_record(fit.report, 0).objective - optimum;
  assert_near(report_real(fit.report, "objective"), optimum, 0.01 * first_excess);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(a_step_far_too_large_is_reported) {
  Problem problem = easy_problem(SQUARED, 1);
  const double optimum = oracle_optimum(&problem);
  const char *const methods[] = {"svrg", "sarah", "sgd"};
  for (int m = 0; m < COUNT(methods); ++m) {
    describe_case("%s", methods[m]);
    Fit fit = fit_problem(&problem, "method=%s step_size=9 max_passes=2000", methods[m]);
    assert_true(fit.status > 0);
    assert_honest(&problem, &fit, optimum, 1e-8);
    assert_true(report_real(fit.report, "objective") <= report_record(fit.report, 0).objective);
    fit_free(&fit);
  }
  problem_free(&problem);
}

TEST(every_method_in_the_options_table_is_tested) {
  int listed = 0;
  for (int64_t i = 0; i < vrs_option_count(); ++i) {
    vrs_option_info info = {.size = sizeof info};
    assert_ok(vrs_option_describe(i, &info, NULL));
    if (strcmp(info.name, "method") != 0) continue;
    listed = 1;
    for (const char *c = info.choices; *c != '\0'; ++c) listed += *c == ',';
  }
  assert_int_equal(listed, ALL_METHOD_COUNT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(honest_on_plain_data),
      cmocka_unit_test(honest_on_wide_data),
      cmocka_unit_test(honest_on_scaled_data),
      cmocka_unit_test(honest_with_l1),
      cmocka_unit_test(honest_with_l1_alone),
      cmocka_unit_test(honest_with_penalty_factors),
      cmocka_unit_test(honest_with_no_penalty),
      cmocka_unit_test(honest_with_no_penalty_on_scaled_data),
      cmocka_unit_test(the_duals_of_sdca_give_true_bounds),
      cmocka_unit_test(a_scaled_dual_gives_true_bounds),
      cmocka_unit_test(svrg_converges),
      cmocka_unit_test(sarah_converges),
      cmocka_unit_test(bb_svrg_converges),
      cmocka_unit_test(bb_sarah_converges),
      cmocka_unit_test(adaptive_svrg_converges),
      cmocka_unit_test(newton_converges),
      cmocka_unit_test(newton_cg_converges),
      cmocka_unit_test(sdca_converges),
      cmocka_unit_test(gram_converges),
      cmocka_unit_test(coordinate_converges),
      cmocka_unit_test(sgd_makes_progress),
      cmocka_unit_test(a_step_far_too_large_is_reported),
      cmocka_unit_test(every_method_in_the_options_table_is_tested),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
