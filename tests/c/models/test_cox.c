/* Cox regression: against coxph and glmnet, where it has no minimum, and on what it must refuse. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "peers/families.h"
#include "peers/study.h"
#include "support/oracle.h"
#include "support/path.h"
#include "support/random.h"
#include "support/raw_columns.h"
#include "support/team.h"

enum { ROWS = COUNT(study_times), COLS = 4 };
enum { PLAIN = 0, WEIGHTS = 1, OFFSETS = 2, STRATA = 4, BRESLOW = 8 };

static Problem study(int extras) {
  describe_case("extras %d", extras);
  Problem problem = problem_from_dense(COX, ROWS, COLS, study_x, study_times);
  problem.events = copy_doubles(study_events, ROWS);
  if (extras & WEIGHTS) problem.weights = copy_doubles(study_weights, ROWS);
  if (extras & OFFSETS) problem.offsets = copy_doubles(study_offsets, ROWS);
  if (extras & STRATA) problem.strata = allocate(ROWS, sizeof(int32_t));
  for (int i = 0; problem.strata && i < ROWS; ++i) problem.strata[i] = (int32_t)study_strata[i];
  problem.breslow = extras & BRESLOW;
  problem.l2 = 0;
  return problem;
}

static void expect_coxph(int extras, const double *peer, const double *gain) {
  Problem problem = study(extras);
  for (int intercept = 0; intercept < 2; ++intercept) {
    Fit fit = fit_problem(&problem, "intercept=%s", intercept ? "true" : "false");
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    for (int j = 0; j < COLS; ++j) assert_relative(fit.point[j], peer[j], 1e-8);
    assert_near(fit.point[COLS], 0, 0);
    const double start = report_record(fit.report, 0).objective;
    if (gain) assert_relative(start - report_real(fit.report, "objective"), *gain, 1e-10);
    fit_free(&fit);
  }
  problem_free(&problem);
}

TEST(unpenalised_fits_have_the_digits_of_coxph) {
  expect_coxph(PLAIN, coxph_efron, NULL);
  expect_coxph(BRESLOW, coxph_breslow, NULL);
  expect_coxph(WEIGHTS | OFFSETS | STRATA, coxph_efron_full, coxph_efron_gain);
  expect_coxph(WEIGHTS | OFFSETS | STRATA | BRESLOW, coxph_breslow_full, coxph_breslow_gain);
}

TEST(penalised_fits_are_those_of_coxph_and_glmnet) {
  for (int net = 0; net < 2; ++net) {
    Problem problem = study(net ? WEIGHTS | OFFSETS | BRESLOW : PLAIN);
    problem.l1 = net ? 0.08 * 0.7 : 0;
    problem.l2 = net ? 0.08 * 0.3 : 12.0 / ROWS;
    problem.standardize = net;
    Fit fit = fit_problem(&problem, "tolerance=1e-13");
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_string_equal(report_text(fit.report, "certificate"), "duality_gap");
    for (int j = 0; j < COLS; ++j)
      assert_near(fit.point[j], (net ? glmnet_cox_net : coxph_ridge)[j], 5e-6);
    fit_free(&fit);
    problem_free(&problem);
  }
}

static vrs_path *path_of(const Problem *problem, const char *settings) {
  vrs_data *data = problem_data(problem);
  vrs_options *options = options_from("%s", settings);
  options_apply_loss(options, problem);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_fit_path(data, options, NULL, 0, &path, &error), VRS_OK, &error);
  vrs_options_free(options);
  vrs_data_free(data);
  return path;
}

TEST(automatic_penalties_are_those_of_glmnet) {
  Problem problem = study(WEIGHTS | BRESLOW);
  vrs_path *path = path_of(&problem, "standardize=true");
  for (int k = 0; k < 3; ++k)
    assert_relative(path_value(path, "penalty", k), glmnet_cox_penalties[k], 1e-6);
  vrs_path_free(path);
  problem_free(&problem);
}

TEST(the_baseline_hazard_is_that_of_basehaz) {
  enum { STEPS = COUNT(coxph_efron_hazard) / 3 };
  for (int breslow = 0; breslow < 2; ++breslow) {
    Problem problem = study(WEIGHTS | STRATA | breslow * BRESLOW);
    Fit fit = fit_by_default(&problem);
    int32_t strata[STEPS];
    double times[STEPS];
    double hazards[STEPS];
    assert_status(vrs_model_baseline_hazard(fit.model, NULL, times, NULL, STEPS - 1, NULL),
                  VRS_ERROR_ARGUMENT, NULL);
    assert_ok(vrs_model_baseline_hazard(fit.model, strata, NULL, NULL, STEPS, NULL));
    assert_ok(vrs_model_baseline_hazard(fit.model, NULL, times, hazards, STEPS, NULL));
    const double *peer = breslow ? coxph_breslow_hazard : coxph_efron_hazard;
    for (int k = 0; k < STEPS; ++k, peer += 3) {
      assert_near(strata[k], peer[0], 0);
      assert_near(times[k], peer[1], 0);
      assert_relative(hazards[k], peer[2], 1e-8);
    }
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* With the column moved, a row whose margin is 0 has a hazard beyond the range of a double. */
TEST(survival_curves_are_those_of_survfit_wherever_a_column_lies) {
  const double times[] = {0.5, 3, 7.5, 1e3};
  for (int origin = -1; origin <= 1; ++origin) {
    Problem problem = study(WEIGHTS | STRATA);
    double *x = copy_doubles(study_x, COUNT(study_x));
    for (int i = 0; i < ROWS; ++i) x[i * COLS + 3] += origin * 1e6;
    Problem moved = problem_from_dense(COX, ROWS, COLS, x, study_times);
    Problem both = problem;
    both.starts = moved.starts;
    both.indices = moved.indices;
    both.values = moved.values;
    Fit fit = fit_by_default(&both);
    assert_status(fit.status, VRS_OK, &fit.error);
    vrs_data *data = problem_data(&both);
    double chances[ROWS * COUNT(times)];
    assert_ok(
        vrs_predict_survival(fit.model, data, times, COUNT(times), chances, COUNT(chances), NULL));
    for (int k = 0; k < COUNT(coxph_survival); ++k)
      assert_near(chances[k], coxph_survival[k], 1e-8);
    vrs_data_free(data);
    fit_free(&fit);
    free(x);
    problem_free(&moved);
    problem_free(&problem);
  }
}

/* Each word is a row: its time, + if it is censored or ! if not, its stratum, and a digit a column.
 */
static Problem table(const char *words) {
  describe_case("%s", words);
  const int width = (int)strcspn(words, " ") + 1;
  const int rows = ((int)strlen(words) + 1) / width;
  const int cols = width - 4;
  double *x = new_doubles((int64_t)rows * cols);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < cols; ++j) x[i * cols + j] = words[i * width + 3 + j] - '0';
  }
  Problem problem = problem_from_dense(COX, rows, cols, x, x);
  problem.events = new_doubles(rows);
  problem.strata = allocate(rows, sizeof(int32_t));
  for (int i = 0; i < rows; ++i, words += width) {
    problem.labels[i] = words[0] - '0';
    problem.events[i] = words[1] == '!';
    problem.strata[i] = words[2] - '0';
  }
  problem.l2 = 0;
  free(x);
  return problem;
}

TEST(a_stratum_without_events_survives_and_an_unknown_one_is_named) {
  Problem problem = table("1!11 2!12 3+10 4+01 5+02 1!30 2+31 6+41");
  problem.l2 = 1e30;
  Fit fit = fit_by_default(&problem);
  vrs_data *data = problem_data(&problem);
  const double expected[] = {5.0 / 6, 5.0 / 6, 5.0 / 6, 0, 0, 0.5, 0.5, 0}; /* Nelson and Aalen's */
  double out[8];
  assert_ok(vrs_predict_survival(fit.model, data, (double[]){INFINITY}, 1, out, 8, NULL));
  for (int i = 0; i < 8; ++i) assert_relative(out[i], exp(-expected[i]), 1e-14);

  vrs_error error;
  assert_status(vrs_predict_survival(fit.model, data, (double[]){NAN}, 1, out, 8, &error),
                VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_predict_survival(fit.model, data, expected, 2, out, 8, &error),
                VRS_ERROR_ARGUMENT, &error);
  problem.strata[6] = 2;
  assert_ok(vrs_data_set_strata(data, problem.strata, 8, NULL));
  assert_status(vrs_predict_survival(fit.model, data, expected, 1, out, 8, &error), VRS_ERROR_DATA,
                &error);
  assert_mentions(error.message, "stratum|row 6|is 2");

  vrs_model *bare = NULL;
  assert_ok(vrs_model_create("cox", 1, 1, expected, (double[]){0}, NULL, 0, &bare, NULL));
  assert_status(vrs_predict_survival(bare, data, expected, 1, out, 8, &error),
                VRS_ERROR_UNSUPPORTED, &error);
  assert_mentions(error.message, "no baseline hazard");
  vrs_model_free(bare);
  vrs_data_free(data);
  fit_free(&fit);
  problem_free(&problem);
}

static Fit fit_from(const Problem *problem, const double *coefficients) {
  vrs_model *start = NULL;
  assert_ok(vrs_model_create("cox", problem->cols, 1, coefficients, (double[]){0}, NULL, 0, &start,
                             NULL));
  vrs_options *options = problem_options(problem);
  assert_ok(vrs_options_set_start(options, start, NULL));
  const Fit fit = fit_with_options(problem, options);
  vrs_options_free(options);
  vrs_model_free(start);
  return fit;
}

/* `columns` names those of the direction; NULL if there is a minimum. Some of the starts are so far
 * along it that the gradient is lost in rounding. */
static void expect_verdict(const char *words, const char *columns) {
  const double starts[][2] = {{0, 0}, {40, -40}, {-40, 40}, {-100, -100}, {100, 100}};
  for (int run = 0; run < 2 * COUNT(starts); ++run) {
    Problem problem = table(words);
    describe_case("%s, run %d", words, run);
    problem.breslow = run % 2;
    Fit fit = fit_from(&problem, starts[run / 2]);
    if (columns) {
      assert_status(fit.status, VRS_STOPPED_NO_MINIMUM, &fit.error);
      assert_mentions(fit.error.message, columns);
    } else {
      assert_solved(&problem, &fit, oracle_optimum(&problem));
    }
    fit_free(&fit);
    problem.l2 = 1e-6;
    fit = fit_from(&problem, starts[run / 2]);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(a_monotone_likelihood_has_no_minimum) {
  expect_verdict("1!05 2!04 3!03 4!01", "column 0");
  expect_verdict("1!05 2!03 3!04 4!01", NULL);
  expect_verdict("1!001 2+012 3!003 4!000 5+011 6!002", "column 0 "); /* a level without events */
  expect_verdict("1!001 2!012 3!003 4!000 5+011 6!002", NULL);
  expect_verdict("1!011 2!002 3!003 4!000 5+001 6!002", "column 0 "); /* the first to die */
  expect_verdict("1!011 1!002 3!003 4!000 5+001 6!002", NULL);        /* tied with another */
  expect_verdict("1!021 2!022 3!033 4!000 5+011 6!022", "columns 0 and 1");
  expect_verdict("1!02 2!01 1!15 2!14", "column 0");
  expect_verdict("1!02 2!01 1!14 2!15", NULL);
  expect_verdict("1+09 2!05 3!04 4+01", "column 0"); /* the first row is never at risk */
  expect_verdict("2+09 2!05 3!04 4+01", NULL);
}

TEST(a_column_that_is_constant_in_each_risk_set_is_aliased) {
  Problem problem = study(STRATA | WEIGHTS);
  const double optimum = oracle_optimum(&problem);
  double column[ROWS];
  for (int i = 0; i < ROWS; ++i) column[i] = sin(study_strata[i]);
  problem_append_column(&problem, column);
  for (int i = 0; i < ROWS; ++i) column[i] = study_x[(int64_t)i * COLS + 2] + study_strata[i];
  problem_append_column(&problem, column);
  append_value(&problem, 3);
  Fit fit = fit_by_default(&problem);
  assert_solved(&problem, &fit, optimum);
  int64_t aliased[3];
  assert_ok(vrs_report_aliased(fit.report, aliased, 3, NULL));
  for (int k = 0; k < 3; ++k) {
    assert_int_equal(aliased[k], COLS + k);
    assert_near(fit.point[COLS + k], 0, 0);
  }
  fit_free(&fit);
  problem_free(&problem);
}

TEST(risk_sets_that_say_nothing_give_zero) {
  const char *const tables[] = {"1!05", "1!05 2!13 3+22", "1+01 2+02 3!07", "4!01 4!02 4!07"};
  for (int run = 0; run < 4 * COUNT(tables); ++run) {
    Problem problem = table(tables[run / 4]);
    problem.l2 = run % 2;
    if (run & 2) problem.weights = copy_doubles((double[]){0.3, 1.7, 11}, 3);
    Fit fit = fit_by_default(&problem);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_near(fit.point[0], 0, 1e-15);
    assert_near(report_real(fit.report, "objective"), 0, 1e-28);
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* Later rows are ever less at risk, by far more than one exponential can span. */
TEST(margins_thousands_apart_do_not_overflow) {
  for (int sign = -1; sign <= 1; sign += 2) {
    Problem problem = study(OFFSETS | WEIGHTS);
    for (int i = 0; i < ROWS; ++i)
      problem.offsets[i] -= sign * 700 * fmin(floor(study_times[i] / 4), 4);
    problem.l2 = 0.01;
    Fit fit = fit_by_default(&problem);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(a_column_far_from_zero_costs_no_digits) {
  const double origins[] = {1e6, 1e9, 1e12};
  for (int run = 0; run < 3 * COUNT(origins); ++run) {
    Problem problem = study(run % 2 ? STRATA : PLAIN);
    Random random = random_from(run);
    append_dates(&problem, origins[run / 3], 1000, &random);
    problem.l2 = run % 3 == 1 ? 1e-3 : 0;
    problem.l1 = run % 3 == 2 ? 1e-3 : 0;
    describe_case("run %d", run);
    Fit fit = fit_by_default(&problem);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* The diagonal bound sees the spread between the strata, which the loss does not. */
TEST(matched_sets_take_few_passes) {
  Problem problem = problem_random(COX, 300, 6, 1, 1);
  problem.strata = allocate(problem.rows, sizeof(int32_t));
  for (int i = 0; i < problem.rows; ++i) {
    problem.strata[i] = i / 4;
    for (int j = 0; j < 3; ++j)
      problem.values[6 * i + j] += 30 * sin(problem.strata[i] * (j + 1.0));
  }
  for (int lasso = 0; lasso < 2; ++lasso) {
    problem.l1 = lasso * 1e-3;
    problem.l2 = !lasso * 1e-3;
    Fit fit = fit_by_default(&problem);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    assert_in_range((int)report_real(fit.report, "passes"), 1, 20);
    fit_free(&fit);
  }
  problem_free(&problem);
}

static void expect_refused(Problem problem, const char *words) {
  Fit fit = fit_by_default(&problem);
  assert_status(fit.status, VRS_ERROR_DATA, &fit.error);
  assert_mentions(fit.error.message, words);
  problem_free(&problem);
}

TEST(data_that_would_be_ignored_or_says_nothing_is_refused) {
  expect_refused(table("1+01 2+02"), "every row is censored|event");
  Problem problem = table("1+01 2!02");
  problem.weights = copy_doubles((double[]){1, 0}, 2);
  expect_refused(problem, "positive weight|event");
  problem = study(PLAIN);
  problem.loss = POISSON;
  expect_refused(problem, "events|poisson|cox");
  problem = problem_random(SQUARED, 5, 1, 1, 0);
  problem.strata = allocate(5, sizeof(int32_t));
  expect_refused(problem, "strata|squared|cox");
}

TEST(bad_events_and_strata_are_named_and_null_clears_them) {
  Problem problem = table("1!01 2+13 3!02");
  vrs_data *data = problem_data(&problem);
  vrs_error error;
  assert_status(vrs_data_set_events(data, (double[]){1, 0, 2}, 3, &error), VRS_ERROR_DATA, &error);
  assert_mentions(error.message, "event|row 2|is 2|censored");
  assert_status(vrs_data_set_events(data, (double[]){NAN, 0, 1}, 3, &error), VRS_ERROR_DATA,
                &error);
  assert_status(vrs_data_set_events(data, problem.events, 2, &error), VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_data_set_strata(data, (int32_t[]){0, -4, 1}, 3, &error), VRS_ERROR_DATA,
                &error);
  assert_mentions(error.message, "stratum|row 1|-4|negative");
  assert_status(vrs_data_set_strata(data, NULL, 3, &error), VRS_ERROR_ARGUMENT, &error);

  assert_ok(vrs_data_set_events(data, NULL, 0, NULL));
  assert_ok(vrs_data_set_strata(data, NULL, 0, NULL));
  vrs_options *options = options_from("loss=cox");
  Fit fit = fit_data(data, options);
  assert_relative(report_record(fit.report, 0).objective, log(3 * 2 * 1) / 3, 1e-15);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(shards_are_refused) {
  Problem problem = problem_random(COX, 30, 2, 1, 0);
  Team *team = team_for(&problem, "11", NULL);
  assert_int_equal(team_fit(team)->status, VRS_ERROR_UNSUPPORTED);
  assert_all_told(team, "cox|sharded");
  team_free(team);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(unpenalised_fits_have_the_digits_of_coxph),
      cmocka_unit_test(penalised_fits_are_those_of_coxph_and_glmnet),
      cmocka_unit_test(automatic_penalties_are_those_of_glmnet),
      cmocka_unit_test(the_baseline_hazard_is_that_of_basehaz),
      cmocka_unit_test(survival_curves_are_those_of_survfit_wherever_a_column_lies),
      cmocka_unit_test(a_stratum_without_events_survives_and_an_unknown_one_is_named),
      cmocka_unit_test(a_monotone_likelihood_has_no_minimum),
      cmocka_unit_test(a_column_that_is_constant_in_each_risk_set_is_aliased),
      cmocka_unit_test(risk_sets_that_say_nothing_give_zero),
      cmocka_unit_test(margins_thousands_apart_do_not_overflow),
      cmocka_unit_test(a_column_far_from_zero_costs_no_digits),
      cmocka_unit_test(matched_sets_take_few_passes),
      cmocka_unit_test(data_that_would_be_ignored_or_says_nothing_is_refused),
      cmocka_unit_test(bad_events_and_strata_are_named_and_null_clears_them),
      cmocka_unit_test(shards_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
