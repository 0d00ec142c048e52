/* The binomial, gamma, Tweedie and negative binomial losses: against glm, glmnet and glum, at the
 * ends of their parameters, and on labels that they must refuse. */
#include <math.h>
#include <stdlib.h>

#include "peers/families.h"
#include "peers/glum_fits.h"
#include "peers/study.h"
#include "support/fit.h"
#include "support/oracle.h"

enum { ROWS = COUNT(study_weights), COLS = 4 };

static const struct {
  Loss loss;
  const double *labels;
  const double *glm;
  const double *glmnet;
  const double *glum;
} families[] = {{BINOMIAL, study_successes, glm_binomial, glmnet_binomial_net, glum_binomial},
                {GAMMA, study_amounts, glm_gamma, glmnet_gamma_net, glum_gamma},
                {TWEEDIE, study_claims, glm_tweedie, glmnet_tweedie_net, glum_tweedie},
                {NEGATIVE_BINOMIAL, study_counts, glm_negative_binomial,
                 glmnet_negative_binomial_net, glum_negative_binomial}};

static Problem study(Loss loss, const double *labels) {
  describe_case("%s", loss_name(loss));
  Problem problem = problem_from_dense(loss, ROWS, COLS, study_x, labels);
  problem.weights = copy_doubles(study_weights, ROWS);
  problem.offsets = copy_doubles(study_offsets, ROWS);
  problem.tweedie_power = 1.3;
  problem.nb_size = 2;
  problem.l2 = 0;
  for (int i = 0; loss == BINOMIAL && i < ROWS; ++i) {
    problem.labels[i] /= study_trials[i];
    problem.weights[i] *= study_trials[i];
  }
  return problem;
}

TEST(unpenalised_fits_have_the_digits_of_glm) {
  for (int k = 0; k < COUNT(families); ++k) {
    Problem problem = study(families[k].loss, families[k].labels);
    Fit fit = fit_by_default(&problem);
    assert_status(fit.status, VRS_OK, &fit.error);
    for (int j = 0; j <= COLS; ++j) assert_relative(fit.point[j], families[k].glm[j], 1e-8);
    assert_relative(report_real(fit.report, "objective"), families[k].glm[COLS + 1], 1e-11);
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(elastic_nets_are_those_of_glmnet_and_glum) {
  for (int run = 0; run < 2 * COUNT(families); ++run) {
    Problem problem = study(families[run / 2].loss, families[run / 2].labels);
    problem.l1 = 0.08 * 0.7;
    problem.l2 = 0.08 * 0.3;
    problem.standardize = run % 2;
    const double *peer = problem.standardize ? families[run / 2].glmnet : families[run / 2].glum;
    Fit fit = fit_problem(&problem, "tolerance=1e-13");
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_string_equal(report_text(fit.report, "certificate"), "duality_gap");
    for (int j = 0; j <= COLS; ++j) assert_near(fit.point[j], peer[j], 5e-6);
    fit_free(&fit);
    problem_free(&problem);
  }
}

/* Frees the problem. */
static void expect_same_fit_as(Problem problem, Loss limit) {
  Fit fit = fit_by_default(&problem);
  problem.loss = limit;
  Fit other = fit_by_default(&problem);
  assert_solved(&problem, &fit, oracle_optimum(&problem));
  for (int j = 0; j <= COLS; ++j) assert_relative(fit.point[j], other.point[j], 1e-8);
  fit_free(&fit);
  fit_free(&other);
  problem_free(&problem);
}

TEST(the_ends_of_each_family_are_other_losses) {
  for (int near = 0; near < 2; ++near) {
    Problem problem = study(TWEEDIE, study_claims);
    problem.tweedie_power = 1 + near * 1e-15;
    expect_same_fit_as(problem, POISSON);
    problem = study(TWEEDIE, study_amounts);
    problem.tweedie_power = 2 - near * 1e-15;
    expect_same_fit_as(problem, GAMMA);
    problem = study(NEGATIVE_BINOMIAL, study_counts);
    problem.nb_size = near ? 1e14 : 1e100;
    expect_same_fit_as(problem, POISSON);
  }
  Problem problem = study(LOGISTIC, study_binary);
  problem.loss = BINOMIAL;
  expect_same_fit_as(problem, LOGISTIC);
}

TEST(extreme_parameters_and_labels_are_solved) {
  const double scales[] = {1e-12, 1, 1e12};
  const double powers[] = {1.001, 1.999};
  const double sizes[] = {1e-8, 1e8};
  for (int run = 0; run < 2 * 3 * COUNT(scales); ++run) {
    const int k = 1 + run / 6;
    Problem problem = study(families[k].loss, families[k].labels);
    describe_case("%s, run %d", loss_name(problem.loss), run);
    problem.tweedie_power = powers[run % 2];
    problem.nb_size = sizes[run % 2];
    for (int i = 0; i < ROWS; ++i) problem.labels[i] *= scales[run % 3];
    Fit fit = fit_by_default(&problem);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_solved(&problem, &fit, oracle_optimum_near(&problem, fit.point));
    fit_free(&fit);
    problem_free(&problem);
  }
}

TEST(an_exact_fit_is_converged) {
  for (int k = 0; k < COUNT(families); ++k) {
    Problem problem = study(families[k].loss, families[k].labels);
    for (int i = 0; i < ROWS; ++i) {
      const double odds = exp(0.3 + 0.7 * study_x[(int64_t)i * COLS] + study_offsets[i]);
      problem.labels[i] = problem.loss == BINOMIAL ? odds / (1 + odds) : odds;
    }
    Fit fit = fit_by_default(&problem);
    assert_status(fit.status, VRS_OK, &fit.error);
    assert_near(report_real(fit.report, "objective"), 0, 1e-28);
    assert_near(fit.point[0], 0.7, 1e-13);
    fit_free(&fit);
    problem_free(&problem);
  }
}

static void set_counts(vrs_data *data) {
  double failures[ROWS];
  for (int i = 0; i < ROWS; ++i) failures[i] = study_trials[i] - study_successes[i];
  assert_ok(vrs_data_set_counts(data, study_successes, failures, ROWS, NULL));
}

TEST(counts_and_weights_multiply_in_any_order) {
  Problem problem = study(BINOMIAL, study_successes);
  Fit expected = fit_by_default(&problem);
  vrs_options *options = problem_options(&problem);
  free(problem.weights);
  problem.weights = NULL;
  for (int order = 0; order < 3; ++order) {
    vrs_data *data = problem_data(&problem);
    if (order != 0) set_counts(data);
    assert_ok(vrs_data_set_weights(data, study_weights, ROWS, NULL));
    if (order != 1) set_counts(data);
    Fit fit = fit_data(data, options);
    assert_same_bits(&expected, &fit);
    fit_free(&fit);
    vrs_data_free(data);
  }
  vrs_options_free(options);
  fit_free(&expected);
  problem_free(&problem);
}

TEST(bad_counts_are_named_and_change_nothing) {
  Problem problem = problem_from_dense(BINOMIAL, 3, 1, (double[]){1, 2, 3}, (double[]){0, 0, 0});
  vrs_data *data = problem_data(&problem);
  const double good[] = {1, 0, 3};
  assert_ok(vrs_data_set_counts(data, good, (double[]){3, 0, 1}, 3, NULL));
  vrs_error error;
  assert_status(vrs_data_set_counts(data, good, (double[]){1, -2, 1}, 3, &error), VRS_ERROR_DATA,
                &error);
  assert_mentions(error.message, "failures|row 1|-2|negative");
  assert_status(vrs_data_set_counts(data, (double[]){1, 2, NAN}, good, 3, &error), VRS_ERROR_DATA,
                &error);
  assert_mentions(error.message, "successes|row 2|finite");
  assert_status(vrs_data_set_counts(data, good, good, 2, &error), VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_data_set_counts(data, good, NULL, 3, &error), VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_data_set_weights(data, (double[]){1e100, 1, 1}, 3, &error), VRS_ERROR_DATA,
                &error);

  /* A row without trials is absent, so two shares are left for two unknowns. */
  vrs_options *options = options_from("loss=binomial l2=0");
  Fit fit = fit_data(data, options);
  assert_status(fit.status, VRS_OK, &fit.error);
  double out[6];
  assert_ok(vrs_predict(fit.model, data, VRS_PREDICT_RESPONSE, out, 3, NULL));
  for (int i = 0; i < 3; ++i) assert_near(out[i], 0.25 * (i + 1), 1e-12);
  for (int32_t kind = VRS_PREDICT_PROBABILITY; kind <= VRS_PREDICT_CLASS; ++kind) {
    assert_status(vrs_predict(fit.model, data, kind, out, 6, &error), VRS_ERROR_UNSUPPORTED,
                  &error);
    assert_mentions(error.message, "binomial|no classes|response");
  }
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(a_label_outside_the_domain_is_named_unless_its_row_has_no_weight) {
  const struct {
    Loss loss;
    double label;
    double power;
    const char *words;
  } cases[] = {{BINOMIAL, 1.25, 1, "row 5|1.25|binomial|from 0 to 1"},
               {BINOMIAL, -1, 1, "row 5|-1|binomial|from 0 to 1"},
               {GAMMA, 0, 1, "row 5| 0;|gamma|positive"},
               {GAMMA, -1e99, 1, "row 5|gamma|positive"},
               {TWEEDIE, -3, 1.5, "row 5|-3|tweedie|negative"},
               {TWEEDIE, 0, 2, "row 5|tweedie_power = 2|positive"},
               {NEGATIVE_BINOMIAL, -1, 1, "row 5|-1|negative_binomial|not be negative"},
               {COX, -7, 1, "row 5|-7|time|cox|negative"}};
  for (int c = 0; c < COUNT(cases); ++c) {
    describe_case("%s", cases[c].words);
    Problem problem = problem_random(cases[c].loss == TWEEDIE ? GAMMA : cases[c].loss, 20, 2, 1, c);
    problem.loss = cases[c].loss;
    problem.tweedie_power = cases[c].power;
    problem.labels[5] = cases[c].label;
    Fit fit = fit_by_default(&problem);
    assert_status(fit.status, VRS_ERROR_DATA, &fit.error);
    assert_mentions(fit.error.message, cases[c].words);

    problem.weights = new_doubles(20);
    for (int i = 0; i < 20; ++i) problem.weights[i] = i != 5;
    const double optimum = oracle_optimum(&problem);
    for (int m = 0; m < METHOD_COUNT; ++m) {
      describe_case("%s, %s", cases[c].words, method_names[m]);
      fit = fit_problem(&problem, "method=%s max_passes=100", method_names[m]);
      if (was_refused(&fit, method_names[m])) continue;
      assert_honest(&problem, &fit, optimum, 1e-8);
      assert_int_not_equal(fit.status, VRS_STOPPED_DIVERGED);
      fit_free(&fit);
    }
    problem_free(&problem);
  }
}

TEST(a_parameter_is_kept_by_its_model_and_refused_by_other_losses) {
  Problem problem = study(TWEEDIE, study_claims);
  Fit fit = fit_by_default(&problem);
  double power = 0;
  assert_ok(vrs_model_get_real(fit.model, "tweedie_power", &power, NULL));
  assert_near(power, 1.3, 0);
  fit_free(&fit);
  fit = fit_problem(&problem, "nb_size=3");
  assert_status(fit.status, VRS_ERROR_OPTION, &fit.error);
  assert_mentions(fit.error.message, "nb_size|tweedie|negative_binomial");
  fit = fit_problem(&problem, "ties=efron");
  assert_status(fit.status, VRS_ERROR_OPTION, &fit.error);
  assert_mentions(fit.error.message, "ties|tweedie|cox");
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(unpenalised_fits_have_the_digits_of_glm),
      cmocka_unit_test(elastic_nets_are_those_of_glmnet_and_glum),
      cmocka_unit_test(the_ends_of_each_family_are_other_losses),
      cmocka_unit_test(extreme_parameters_and_labels_are_solved),
      cmocka_unit_test(an_exact_fit_is_converged),
      cmocka_unit_test(counts_and_weights_multiply_in_any_order),
      cmocka_unit_test(bad_counts_are_named_and_change_nothing),
      cmocka_unit_test(a_label_outside_the_domain_is_named_unless_its_row_has_no_weight),
      cmocka_unit_test(a_parameter_is_kept_by_its_model_and_refused_by_other_losses),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
