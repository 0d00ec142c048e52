/* Residuals, quasi-likelihood, intervals and ROC curves, against those of peers/statistics.R. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "peers/statistics.h"
#include "peers/study.h"
#include "support/inference.h"
#include "support/study.h"

enum { ESTIMATES = STUDY_COLS + 1, RECORDED_ROWS = 8 };
static const double two_classes[] = {0, 1};
static const double tied[] = {0, 0, 1.5, -0.25, 0};

/* `estimates` end with the intercept. */
static vrs_model *model_of(const char *loss, const double *estimates) {
  const bool binary = strcmp(loss, "logistic") == 0 || strcmp(loss, "squared_hinge") == 0;
  vrs_model *model = NULL;
  assert_ok(vrs_model_create(loss, STUDY_COLS, 1, estimates, estimates + STUDY_COLS,
                             binary ? two_classes : NULL, binary ? 2 : 0, &model, NULL));
  return model;
}

static void expect_rows(const char *loss, const char *settings, const double *peer) {
  const char *const names[] = {"weight",           "response_residual", "deviance_residual",
                               "pearson_residual", "working_residual",  "working_weight"};
  vrs_data *data = study_data(loss, WEIGHTS | OFFSETS);
  vrs_options *options = options_from("%s", settings);
  vrs_model *model = model_of(loss, peer);
  assert_ok(vrs_model_set_parameters(model, options, NULL));
  for (int k = 0; k < COUNT(names); ++k) {
    describe_case("%s, %s", loss, names[k]);
    double values[STUDY_ROWS];
    assert_ok(vrs_row_statistics(model, data, NULL, names[k], values, STUDY_ROWS, NULL));
    for (int i = 0; i < RECORDED_ROWS; ++i)
      assert_relative(values[i], peer[ESTIMATES + k * RECORDED_ROWS + i], 1e-7);
  }
  vrs_model_free(model);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(residuals_and_weights_are_those_of_glm) {
  expect_rows("squared", "", rows_squared);
  expect_rows("logistic", "", rows_logistic);
  expect_rows("binomial", "", rows_binomial);
  expect_rows("poisson", "", rows_poisson);
  expect_rows("gamma", "", rows_gamma);
  expect_rows("tweedie", "tweedie_power=1.3", rows_tweedie);
  expect_rows("negative_binomial", "nb_size=2", rows_negative_binomial);
}

TEST(classes_have_their_weights_and_a_residual_each) {
  enum { CLASSES = 3 };
  vrs_data *data = study_data("multinomial", PLAIN);
  vrs_options *balanced = options_from("class_weight=balanced");
  const double zeros[CLASSES * STUDY_COLS] = {0};
  vrs_model *model = NULL;
  assert_ok(vrs_model_create("multinomial", STUDY_COLS, CLASSES, zeros, zeros, (double[]){0, 1, 2},
                             CLASSES, &model, NULL));
  double weights[STUDY_ROWS];
  double residuals[STUDY_ROWS * CLASSES];
  assert_ok(vrs_row_statistics(model, data, balanced, "weight", weights, STUDY_ROWS, NULL));
  assert_ok(vrs_row_statistics(model, data, NULL, "response_residual", residuals, COUNT(residuals),
                               NULL));
  double totals[CLASSES] = {0};
  for (int i = 0; i < STUDY_ROWS; ++i) {
    totals[(int)study_classes[i]] += weights[i];
    for (int k = 0; k < CLASSES; ++k)
      assert_near(residuals[i * CLASSES + k], (study_classes[i] == k) - 1.0 / CLASSES, 1e-15);
  }
  for (int k = 0; k < CLASSES; ++k) assert_near(totals[k], (double)STUDY_ROWS / CLASSES, 1e-12);
  vrs_model_free(model);
  vrs_options_free(balanced);
  vrs_data_free(data);
}

static void expect_refusal(const char *loss, const char *labels_of, const char *name, int capacity,
                           vrs_status status, const char *words) {
  vrs_data *data = study_data(labels_of, PLAIN);
  vrs_model *model = model_of(loss, tied);
  double values[STUDY_ROWS];
  vrs_error error;
  assert_status(vrs_row_statistics(model, data, NULL, name, values, capacity, &error), status,
                &error);
  assert_mentions(error.message, words);
  vrs_model_free(model);
  vrs_data_free(data);
}

TEST(a_statistic_that_does_not_exist_is_refused) {
  const int all = STUDY_ROWS;
  expect_refusal("huber", "huber", "pearson_residual", all, VRS_ERROR_UNSUPPORTED, "huber|pearson");
  expect_refusal("cox", "cox", "deviance_residual", all, VRS_ERROR_UNSUPPORTED, "cox");
  expect_refusal("squared_hinge", "logistic", "response_residual", all, VRS_ERROR_UNSUPPORTED,
                 "hinge");
  expect_refusal("poisson", "poisson", "pearson", all, VRS_ERROR_ARGUMENT, "pearson_residual");
  expect_refusal("poisson", "poisson", "weight", all - 1, VRS_ERROR_ARGUMENT, "120");
  expect_refusal("poisson", "squared", "working_weight", all, VRS_ERROR_DATA, "row 0");
  expect_refusal("logistic", "multinomial", "working_weight", all, VRS_ERROR_DATA, "classes");
}

static void expect_tests(const char *loss, int32_t flag, const double *peer) {
  describe_case("%s, flag %d", loss, flag);
  vrs_data *data = study_data(loss, WEIGHTS | OFFSETS);
  vrs_options *options = options_from("loss=%s l2=0 tolerance=1e-14", loss);
  Fit fit = fit_data(data, options);
  vrs_inference *inference = infer(fit.model, data, options, VRS_COVARIANCE_MODEL + flag, NULL);
  assert_relative(inference_real(inference, "dispersion"), peer[0], 1e-6);
  assert_int_equal(isnan(inference_real(inference, "aic")) != 0, flag != 0);
  double *errors = inference_values(inference, "standard_error");
  double *p_values = inference_values(inference, "p_value");
  double *covariance = inference_covariance(inference);
  double lower[ESTIMATES];
  double upper[ESTIMATES];
  assert_ok(vrs_inference_intervals(inference, 0.9, lower, upper, ESTIMATES, NULL));
  for (int k = 0; k < ESTIMATES; ++k) {
    assert_relative(errors[k], peer[1 + k], 1e-6);
    assert_relative(sqrt(covariance[k * ESTIMATES + k]), peer[1 + k], 1e-6);
    assert_relative(p_values[k], peer[1 + ESTIMATES + k], 1e-4);
    assert_near(lower[k], peer[1 + 2 * ESTIMATES + k], 1e-6);
    assert_near(upper[k], peer[1 + 3 * ESTIMATES + k], 1e-6);
  }
  assert_ok(vrs_inference_intervals(inference, 1, lower, upper, ESTIMATES, NULL));
  assert_true(lower[0] == -INFINITY && upper[0] == INFINITY);
  assert_status(vrs_inference_intervals(inference, 95, lower, upper, ESTIMATES, NULL),
                VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_inference_intervals(inference, 0.9, lower, upper, ESTIMATES - 1, NULL),
                VRS_ERROR_ARGUMENT, NULL);
  free(errors);
  free(p_values);
  free(covariance);
  vrs_inference_free(inference);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(intervals_and_quasi_likelihoods_are_those_of_glm) {
  expect_tests("poisson", 0, tests_poisson);
  expect_tests("poisson", VRS_COVARIANCE_QUASI, tests_quasipoisson);
  expect_tests("binomial", VRS_COVARIANCE_QUASI, tests_quasibinomial);
  expect_tests("gamma", 0, tests_gamma);
  expect_tests("gamma", VRS_COVARIANCE_QUASI, tests_gamma);
}

TEST(the_roc_curve_is_that_of_glmnet) {
  enum { POINTS = COUNT(roc_rates) / 2 };
  vrs_data *data = study_data("logistic", PLAIN);
  vrs_model *model = model_of("logistic", tied);
  double wrong[POINTS];
  double right[POINTS];
  int64_t count = 0;
  assert_ok(vrs_roc_curve(model, data, wrong, right, POINTS, &count, NULL));
  assert_int_equal(count, POINTS);
  for (int k = 0; k < POINTS; ++k) {
    assert_near(wrong[k], roc_rates[k], 1e-11);
    assert_near(right[k], roc_rates[POINTS + k], 1e-11);
  }
  assert_status(vrs_roc_curve(model, data, wrong, right, POINTS - 1, &count, NULL),
                VRS_ERROR_ARGUMENT, NULL);
  assert_ok(vrs_data_set_weights(data, study_binary, STUDY_ROWS, NULL));
  assert_status(vrs_roc_curve(model, data, wrong, right, POINTS, &count, NULL), VRS_ERROR_DATA,
                NULL);
  vrs_model_free(model);
  vrs_data_free(data);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(residuals_and_weights_are_those_of_glm),
      cmocka_unit_test(classes_have_their_weights_and_a_residual_each),
      cmocka_unit_test(a_statistic_that_does_not_exist_is_refused),
      cmocka_unit_test(intervals_and_quasi_likelihoods_are_those_of_glm),
      cmocka_unit_test(the_roc_curve_is_that_of_glmnet),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
