/* The conversions of docs/reference/models.md, against answers recorded from the peers themselves.
 */
#include <math.h>
#include <stdlib.h>

#include "peers/glmnet.h"
#include "peers/linear.h"
#include "support/path.h"

enum { ROWS = 60, COLS = 4, TOTAL_WEIGHT = 150, PENALTIES = 6 };
enum { PLAIN = 0, WEIGHTS = 1, OFFSETS = 2 };

static double label_for(Loss loss, double real) {
  if (loss == LOGISTIC || loss == SQUARED_HINGE) return real > 0.51;
  if (loss == MULTINOMIAL) return (real > -0.49) + (real > 1.51);
  return loss == POISSON ? floor(fabs(real + 2.01)) : real;
}

/* The sample that the scripts in peers/ fit. */
static Problem sample(Loss loss, int extras) {
  double x[ROWS][COLS];
  double labels[ROWS];
  for (int i = 0; i < ROWS; ++i) {
    for (int j = 0; j < COLS; ++j) {
      x[i][j] = ((7 * i * (j + 2) + i * i * (2 * j + 1) + 3 * j) % 23 - 9) / (j + 3.0);
    }
    labels[i] = label_for(loss, x[i][0] - 0.5 * x[i][1] + 0.1 * x[i][3] + (11 * i % 13 - 6) / 3.0);
  }
  Problem problem = problem_from_dense(loss, ROWS, COLS, (const double *)x, labels);
  if (extras & WEIGHTS) problem.weights = new_doubles(ROWS);
  if (extras & OFFSETS) problem.offsets = new_doubles(ROWS);
  for (int i = 0; i < ROWS; ++i) {
    if (problem.weights) problem.weights[i] = 1 + i % 4;
    if (problem.offsets) problem.offsets[i] = (i % 5 - 2) / 10.0;
  }
  return problem;
}

/* Consumes the problem. */
static void expect(Problem problem, double l1, double l2, const char *options, const double *peer) {
  describe_case("%s, l1 = %g, l2 = %g, %s", loss_name(problem.loss), l1, l2, options);
  problem.l1 = l1;
  problem.l2 = l2;
  Fit fit = fit_problem(&problem, "tolerance=1e-13 %s", options);
  assert_status(fit.status, VRS_OK, &fit.error);
  for (int k = 0; k < fit.size; ++k) assert_near(fit.point[k], peer[k], 5e-6);
  fit_free(&fit);
  problem_free(&problem);
}

TEST(scikit_learn_c_and_alpha) {
  const double strength = 1 / (0.2 * TOTAL_WEIGHT);
  expect(sample(LOGISTIC, WEIGHTS), 0, strength, "", sklearn_logistic);
  expect(sample(LOGISTIC, WEIGHTS), 0.3 * strength, 0.7 * strength, "", sklearn_logistic_net);
  expect(sample(MULTINOMIAL, WEIGHTS), 0, strength, "", sklearn_multinomial);
  expect(sample(SQUARED_HINGE, WEIGHTS), 0, strength, "intercept=false", sklearn_svc);
  expect(sample(SQUARED, WEIGHTS), 0, 7.0 / TOTAL_WEIGHT, "", sklearn_ridge);
  expect(sample(SQUARED, WEIGHTS), 0.2 * 0.3, 0.2 * 0.7, "", sklearn_elastic_net);
  expect(sample(POISSON, WEIGHTS), 0, 0.2, "", sklearn_poisson);
}

TEST(liblinear_c) {
  const double strength = 1 / (0.2 * ROWS);
  expect(sample(LOGISTIC, PLAIN), 0, strength, "intercept=false", liblinear_s0);
  expect(sample(LOGISTIC, PLAIN), 0, strength, "", liblinear_s0_intercept);
  expect(sample(SQUARED_HINGE, PLAIN), 0, strength, "intercept=false", liblinear_s2);
  expect(sample(SQUARED_HINGE, PLAIN), strength, 0, "intercept=false", liblinear_s5);
  expect(sample(LOGISTIC, PLAIN), strength, 0, "intercept=false", liblinear_s6);
  expect(sample(SQUARED, PLAIN), 0, strength / 2, "intercept=false", liblinear_s11);
}

static const double glmnet_l1 = 0.05 * 0.3;
static const double glmnet_l2 = 0.05 * 0.7;

TEST(glmnet_lambda_and_alpha) {
  const char *scaled = "standardize=true";
  expect(sample(LOGISTIC, PLAIN), glmnet_l1, glmnet_l2, scaled, glmnet_binomial);
  expect(sample(LOGISTIC, PLAIN), glmnet_l1, glmnet_l2, "", glmnet_binomial_plain);
  expect(sample(MULTINOMIAL, PLAIN), glmnet_l1, glmnet_l2, scaled, glmnet_multinomial);
  expect(sample(POISSON, WEIGHTS | OFFSETS), glmnet_l1, glmnet_l2, scaled, glmnet_poisson);
}

TEST(glmnet_rescales_penalty_factors_to_a_mean_of_one) {
  const double rescaled[COLS] = {0.5, 0, 1, 2.5};
  Problem problem = sample(LOGISTIC, PLAIN);
  problem.factors = copy_doubles(rescaled, COLS);
  expect(problem, glmnet_l1, glmnet_l2, "standardize=true", glmnet_binomial_factors);
}

static double label_moment(const Problem *problem, int power) {
  double sum = 0;
  for (int i = 0; i < ROWS; ++i) {
    sum += (problem->weights ? problem->weights[i] : 1) * pow(problem->labels[i], power);
  }
  return sum / (problem->weights ? TOTAL_WEIGHT : ROWS);
}

TEST(glmnet_divides_gaussian_ridge_by_the_spread_of_y) {
  Problem problem = sample(SQUARED, WEIGHTS);
  double spread = sqrt(label_moment(&problem, 2) - pow(label_moment(&problem, 1), 2));
  expect(problem, glmnet_l1, glmnet_l2 / spread, "standardize=true", glmnet_gaussian);

  problem = sample(SQUARED, PLAIN);
  spread = sqrt(label_moment(&problem, 2));
  expect(problem, glmnet_l1, glmnet_l2 / spread, "standardize=true intercept=false",
         glmnet_gaussian_origin);
}

static void expect_penalties(Loss loss, double l1_ratio, const double *peer) {
  describe_case("%s, l1_ratio = %g", loss_name(loss), l1_ratio);
  Problem problem = sample(loss, PLAIN);
  vrs_data *data = problem_data(&problem);
  vrs_options *options =
      options_from("loss=%s standardize=true l1_ratio=%g", loss_name(loss), l1_ratio);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_fit_path(data, options, NULL, 0, &path, &error), VRS_OK, &error);
  for (int k = 0; k < 3; ++k) assert_relative(path_value(path, "penalty", k), peer[k], 1e-6);
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(automatic_penalties_are_those_of_glmnet) {
  expect_penalties(SQUARED, 1, glmnet_lasso_penalties);
  expect_penalties(LOGISTIC, 0.3, glmnet_net_penalties);
  expect_penalties(LOGISTIC, 0, glmnet_ridge_penalties);
}

static void expect_scores(Loss loss, const char *measure, const double *peer) {
  describe_case("%s, %s", loss_name(loss), measure);
  Problem problem = sample(loss, loss == POISSON ? WEIGHTS | OFFSETS : WEIGHTS);
  vrs_data *data = problem_data(&problem);
  vrs_options *options =
      options_from("loss=%s standardize=true tolerance=1e-12 cv_measure=%s l1_ratio=%g",
                   loss_name(loss), measure, loss == MULTINOMIAL ? 0.3 : 1);
  const double penalties[PENALTIES] = {0.4, 0.2, 0.1, 0.05, 0.025, 0.0125};
  int32_t folds[ROWS];
  for (int i = 0; i < ROWS; ++i) folds[i] = 1 + i / 2 % 4;
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_cross_validate(data, options, penalties, PENALTIES, folds, &path, &error),
                VRS_OK, &error);

  assert_scores_of_peer(path, measure, peer);
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(cross_validation_scores_are_those_of_glmnet) {
  expect_scores(SQUARED, "deviance", glmnet_gaussian_mse);
  expect_scores(SQUARED, "squared_error", glmnet_gaussian_mse);
  expect_scores(LOGISTIC, "deviance", glmnet_binomial_deviance);
  expect_scores(LOGISTIC, "error_rate", glmnet_binomial_class);
  expect_scores(LOGISTIC, "squared_error", glmnet_binomial_mse);
  expect_scores(MULTINOMIAL, "deviance", glmnet_multinomial_deviance);
  expect_scores(MULTINOMIAL, "error_rate", glmnet_multinomial_class);
  expect_scores(MULTINOMIAL, "squared_error", glmnet_multinomial_mse);
  expect_scores(POISSON, "deviance", glmnet_poisson_deviance);
  expect_scores(POISSON, "squared_error", glmnet_poisson_mse);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(scikit_learn_c_and_alpha),
      cmocka_unit_test(liblinear_c),
      cmocka_unit_test(glmnet_lambda_and_alpha),
      cmocka_unit_test(glmnet_rescales_penalty_factors_to_a_mean_of_one),
      cmocka_unit_test(glmnet_divides_gaussian_ridge_by_the_spread_of_y),
      cmocka_unit_test(automatic_penalties_are_those_of_glmnet),
      cmocka_unit_test(cross_validation_scores_are_those_of_glmnet),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
