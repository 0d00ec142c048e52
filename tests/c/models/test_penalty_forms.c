/* Limits on the coefficients, and the group lasso. */
#include <math.h>
#include <stdlib.h>

#include "peers/forms.h"
#include "peers/forms_glmnet.h"
#include "support/forms.h"
#include "support/path.h"
#include "support/sum.h"
#include "support/team.h"

enum { ROWS = 80, COLS = 6 };

static const double lower[COLS] = {-INFINITY, -0.1, 0, -1, 0, -INFINITY};
static const double upper[COLS] = {0.5, INFINITY, INFINITY, 1, 0, 0};
static const double zeros[COLS] = {0};
static const int32_t groups[COLS] = {0, 0, 1, 0, 2, 1};

/* The sample of peers/forms.R, or without its weights and standardising that of peers/forms.py. */
static Problem sample(Loss loss, bool for_glmnet, double l1, double l2) {
  double x[ROWS][COLS], y[ROWS];
  for (int i = 0; i < ROWS; ++i) {
    for (int j = 0; j < COLS; ++j)
      x[i][j] = ((7 * i * (j + 2) + i * i * (2 * j + 1) + 3 * j) % 23 - 9) / (j + 3.0);
    y[i] = x[i][0] - 0.5 * x[i][1] + 0.4 * x[i][3] + (11 * i % 13 - 6) / 3.0;
    if (loss == LOGISTIC) y[i] = y[i] > 0.51;
    if (loss == POISSON) y[i] = floor(fabs(y[i] + 2.01));
    if (loss == MULTINOMIAL) y[i] = (y[i] >= -0.49) + (y[i] >= 1.51);
  }
  Problem problem = problem_from_dense(loss, ROWS, COLS, x[0], y);
  problem.l1 = l1;
  problem.l2 = l2;
  problem.standardize = for_glmnet;
  if (for_glmnet) problem.weights = new_doubles(ROWS);
  for (int i = 0; for_glmnet && i < ROWS; ++i) problem.weights[i] = 1 + i % 4;
  return problem;
}

/* Releases the problem and the options. What the peer has on a kink must be exactly there. */
static void expect_peer(Problem *problem, vrs_options *options, const double *peer,
                        double accuracy) {
  options_apply(options, "tolerance=1e-13");
  Fit fit = fit_with_options(problem, options);
  assert_status(fit.status, VRS_OK, &fit.error);
  for (int at = 0; at < COLS * problem_outputs(problem); ++at)
    assert_near(fit.point[at], peer[at], peer[at] == 0 ? 0 : accuracy);
  fit_free(&fit);
  vrs_options_free(options);
  problem_free(problem);
}

static vrs_options *limited(const Problem *problem, const double *low, const double *high) {
  vrs_options *options = problem_options(problem);
  assert_ok(vrs_options_set_limits(options, low, high, problem->cols, NULL));
  return options;
}

TEST(limits_agree_with_glmnet_and_scipy) {
  Problem problem = sample(SQUARED, true, 0.05, 0);
  expect_peer(&problem, limited(&problem, lower, upper), glmnet_limited_lasso, 1e-7);
  problem = sample(LOGISTIC, true, 0.02 * 0.3, 0.02 * 0.7);
  expect_peer(&problem, limited(&problem, lower, upper), glmnet_limited_net, 1e-6);
  problem = sample(POISSON, true, 0, 0);
  expect_peer(&problem, limited(&problem, zeros, NULL), glmnet_limited_counts, 1e-9);
  problem = sample(SQUARED, false, 0, 0);
  problem.intercept = false;
  expect_peer(&problem, limited(&problem, zeros, NULL), scipy_nnls, 1e-9);
  problem = sample(SQUARED, false, 0, 0);
  problem.intercept = false;
  const double low[] = {0.1, 0.1, 0.1, 0.1, 0.1, 0.1}, high[] = {0.6, 0.6, 0.6, 0.6, 0.6, 0.6};
  expect_peer(&problem, limited(&problem, low, high), scipy_boxed, 1e-9);
}

TEST(groups_agree_with_skglm_and_glmnet) {
  const double weights[] = {2, 0.1, 0.5};
  for (int weighted = 0; weighted < 2; ++weighted) {
    Problem problem = sample(SQUARED, false, 0.2, 0);
    vrs_options *options = problem_options(&problem);
    assert_ok(vrs_options_set_groups(options, groups, COLS, weighted ? weights : NULL, 3, NULL));
    expect_peer(&problem, options, weighted ? skglm_weighted : skglm_roots, 1e-7);
  }
  Problem problem = sample(MULTINOMIAL, true, 0.06 * 0.8, 0.06 * 0.2);
  vrs_options *options = problem_options(&problem);
  options_apply(options, "group_classes=true");
  expect_peer(&problem, options, glmnet_grouped_classes, 1e-6);
}

/* The report describes the point, which is within the limits, and its gap covers the excess. */
static void expect_honest(const Problem *problem, Form form, const Fit *fit) {
  const double objective = form_objective(problem, form, fit->point);
  assert_relative(report_real(fit->report, "objective"), objective, 1e-11);
  const double excess = objective - form_optimum_near(problem, form, fit->point);
  if (fit->status == VRS_OK) assert_near(excess, 0, 1e-8 * objective);
  if (problem->l1 + problem->l2 > 0)
    assert_that(excess <= report_real(fit->report, "gap") + 1e-13, "the excess is %g", excess);
}

/* Bits of `variant`: wide, a ridge, standardised, no intercept, a free column, a copied column. */
static Problem varied_problem(Loss loss, Form form, int variant) {
  const bool wide = variant & 1;
  Problem problem = problem_random(loss, wide ? 24 : 90, wide ? 36 : 8, 0.6, variant);
  problem.l1 = form < GROUPS && !wide && variant % 3 == 0 ? 0 : 0.02;
  problem.l2 = variant & 2 ? 0.01 : 0;
  problem.standardize = variant & 4;
  problem.intercept &= !(variant & 8);
  problem.dense = variant % 5 == 0;
  if (variant & 32) {
    double *column = problem_column(&problem, 0);
    problem_append_column(&problem, column);
    free(column);
  }
  if (variant & 16 && !wide) problem.factors = new_doubles(problem.cols);
  for (int j = 0; problem.factors && j < problem.cols; ++j) problem.factors[j] = j % 3;
  return problem;
}

TEST(every_loss_form_and_engine_finds_the_optimum) {
  const char *const methods[] = {"auto", "newton", "coordinate", "newton_cg", "schur"};
  for (int run = 0; run < 4 * ALL_LOSS_COUNT * FORM_COUNT; run += sweep_step()) {
    const Loss loss = (Loss)(run % ALL_LOSS_COUNT);
    const Form form = (Form)(run / ALL_LOSS_COUNT % FORM_COUNT);
    Problem problem = varied_problem(loss, form, 37 * run % 64);
    for (int m = 0; m < COUNT(methods); m += m == 0 ? 1 + run / 7 % 4 : 4) {
      describe_case("run %d, %s, form %d, %s", run, loss_name(loss), form, methods[m]);
      vrs_options *options = form_options(&problem, form);
      options_apply(options, "method=%s", methods[m]);
      Fit fit = fit_with_options(&problem, options);
      assert_status(fit.status, VRS_OK, &fit.error);
      expect_honest(&problem, form, &fit);
      fit_free(&fit);
      vrs_options_free(options);
    }
    problem_free(&problem);
  }
}

/* Many coefficients leave their limits at once, on a singular face, and all turn each other back.
 */
TEST(exact_steps_find_the_one_coefficient_that_can_move) {
  Problem problem = varied_problem(HUBER, AWAY_FROM_ZERO, 45);
  vrs_options *options = form_options(&problem, AWAY_FROM_ZERO);
  options_apply(options, "method=schur");
  Fit fit = fit_with_options(&problem, options);
  assert_status(fit.status, VRS_OK, &fit.error);
  expect_honest(&problem, AWAY_FROM_ZERO, &fit);
  fit_free(&fit);
  vrs_options_free(options);
  problem_free(&problem);
}

static int32_t cancel_after(void *polls) { return --*(int *)polls < 0; }

TEST(a_cancelled_or_sharded_fit_keeps_its_form) {
  for (Form form = 0; form < FORM_COUNT; ++form) {
    Problem problem = varied_problem(form == GROUPED_CLASSES ? MULTINOMIAL : LOGISTIC, form, 4);
    vrs_options *options = form_options(&problem, form);
    Team *team = team_for(&problem, "213", options);
    const Fit *shared = team_fit(team);
    assert_status(shared->status, VRS_OK, &shared->error);
    expect_honest(&problem, form, shared);
    team_free(team);
    for (int allowed = 0, polls = -1; polls < 0; allowed += sweep_step()) {
      describe_case("form %d, poll %d", form, allowed);
      polls = allowed;
      assert_ok(vrs_options_set_cancel(options, cancel_after, &polls, NULL));
      Fit fit = fit_with_options(&problem, options);
      expect_honest(&problem, form, &fit);
      fit_free(&fit);
    }
    vrs_options_free(options);
    problem_free(&problem);
  }
}

TEST(a_path_starts_where_the_first_coefficient_enters) {
  for (int run = 0; run < 3 * 3; ++run) {
    describe_case("run %d", run);
    const Loss losses[] = {SQUARED, LOGISTIC, MULTINOMIAL};
    Problem problem = sample(losses[run % 3], true, 0, 0);
    vrs_data *data = problem_data(&problem);
    vrs_options *options =
        options_from("loss=%s standardize=true path_length=40", loss_name(problem.loss));
    const int32_t thirds[COLS] = {0, 1, 2, 0, 1, 2};
    const Form form = run < 3 ? NON_NEGATIVE : run < 6 ? GROUPS : GROUPED_CLASSES;
    assert_ok(form == NON_NEGATIVE ? vrs_options_set_limits(options, zeros, NULL, COLS, NULL)
                                   : vrs_options_set_groups(options, thirds, COLS, NULL, 3, NULL));
    if (run == 8) options_apply(options, "group_classes=true");
    vrs_path *path = NULL;
    vrs_error error;
    assert_status(vrs_cross_validate(data, options, NULL, 0, NULL, &path, &error), VRS_OK, &error);
    assert_near(path_value(path, "nonzeros", 0), 0, 0);
    assert_true(path_value(path, "nonzeros", 1) > 0);
    for (int index = 0; index < 40; index += 3) {
      Fit fit = path_fit(path, index);
      problem.l1 = path_value(path, "penalty", index);
      expect_honest(&problem, form, &fit);
      fit_free(&fit);
    }
    vrs_path_free(path);
    vrs_options_free(options);
    vrs_data_free(data);
    problem_free(&problem);
  }
}

TEST(a_finite_sum_keeps_to_its_limits) {
  const char *const methods[] = {"auto", "newton_cg", "adaptive_svrg"};
  Problem problem = sample(SQUARED, false, 0, 0);
  problem.intercept = false;
  for (int m = 0; m < COUNT(methods); ++m) {
    describe_case("%s", methods[m]);
    vrs_options *options = options_from("method=%s tolerance=1e-12", methods[m]);
    assert_ok(vrs_options_set_limits(options, zeros, NULL, COLS, NULL));
    double x[COLS] = {-1, -1, 5, 0, 0, 2};
    vrs_error error;
    assert_status(vrs_minimize(ROWS, COLS, sum_of_rows, &problem, options, x, NULL, &error), VRS_OK,
                  &error);
    for (int j = 0; j < COLS; ++j) assert_near(x[j], scipy_nnls[j], scipy_nnls[j] == 0 ? 0 : 1e-5);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

TEST(a_limit_in_the_way_gives_separable_data_a_minimum) {
  const double x[] = {-2, -1, 1, 2}, y[] = {0, 0, 1, 1}, three = 3, none = 0;
  Problem problem = problem_from_dense(LOGISTIC, 4, 1, x, y);
  problem.l2 = 0;
  for (int blocked = 0; blocked < 2; ++blocked) {
    vrs_options *options = limited(&problem, &none, blocked ? &three : NULL);
    Fit fit = fit_with_options(&problem, options);
    assert_status(fit.status, blocked ? VRS_OK : VRS_STOPPED_NO_MINIMUM, &fit.error);
    if (blocked) assert_near(fit.point[0], 3, 0);
    fit_free(&fit);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

/* Releases the options. */
static void expect_refusal(const Problem *problem, vrs_options *options, const char *words) {
  Fit fit = fit_with_options(problem, options);
  assert_status(fit.status, VRS_ERROR_OPTION, &fit.error);
  assert_mentions(fit.error.message, words);
  vrs_options_free(options);
}

TEST(a_bad_form_names_the_value_the_place_and_the_rule) {
  Problem problem = sample(SQUARED, false, 0.1, 0);
  vrs_options *options = problem_options(&problem);
  vrs_error error;
  const double nan[] = {0, NAN}, weights[] = {1, -2, 1}, factors[COLS] = {1, 1, 1, 2, 1, 1};
  const double *const crossed[] = {upper, lower};
  assert_status(vrs_options_set_limits(options, crossed[0], crossed[1], COLS, &error),
                VRS_ERROR_OPTION, NULL);
  assert_mentions(error.message, "column 0|0.5");
  assert_status(vrs_options_set_limits(options, nan, NULL, 2, &error), VRS_ERROR_OPTION, NULL);
  assert_mentions(error.message, "column 1|must be numbers");
  assert_status(vrs_options_set_limits(options, NULL, NULL, 2, &error), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_options_set_groups(options, groups, COLS, NULL, 2, &error), VRS_ERROR_OPTION,
                NULL);
  assert_mentions(error.message, "column 4|is 2|from 0 to 1");
  assert_status(vrs_options_set_groups(options, groups, COLS, NULL, 0, &error), VRS_ERROR_OPTION,
                NULL);
  assert_mentions(error.message, "group_count is 0");
  assert_status(vrs_options_set_groups(options, groups, COLS, weights, 3, &error), VRS_ERROR_OPTION,
                NULL);
  assert_mentions(error.message, "group 1|-2");

  assert_ok(vrs_options_set_limits(options, lower, upper, 3, NULL));
  expect_refusal(&problem, options, "3 limits|6 columns");
  options = limited(&problem, lower, upper);
  assert_ok(vrs_options_set_groups(options, groups, COLS, NULL, 3, NULL));
  expect_refusal(&problem, options, "limits and groups");
  options = problem_options(&problem);
  assert_ok(vrs_options_set_groups(options, groups, COLS, NULL, 3, NULL));
  assert_ok(vrs_options_set_penalty_factors(options, factors, COLS, NULL));
  expect_refusal(&problem, options, "columns 0 and 3|group 0|share");
  expect_refusal(&problem, options_from("loss=squared group_classes=true"), "multinomial");
  expect_refusal(&problem, options_from("loss=squared group_factors=true"), "table");
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(limits_agree_with_glmnet_and_scipy),
      cmocka_unit_test(groups_agree_with_skglm_and_glmnet),
      cmocka_unit_test(every_loss_form_and_engine_finds_the_optimum),
      cmocka_unit_test(exact_steps_find_the_one_coefficient_that_can_move),
      cmocka_unit_test(a_cancelled_or_sharded_fit_keeps_its_form),
      cmocka_unit_test(a_path_starts_where_the_first_coefficient_enters),
      cmocka_unit_test(a_finite_sum_keeps_to_its_limits),
      cmocka_unit_test(a_limit_in_the_way_gives_separable_data_a_minimum),
      cmocka_unit_test(a_bad_form_names_the_value_the_place_and_the_rule),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
