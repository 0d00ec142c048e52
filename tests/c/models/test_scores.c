/* Scores of a model and of cross-validation, against those recorded by peers/scores.R. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "peers/scores.h"
#include "peers/study.h"
#include "support/path.h"
#include "support/random.h"
#include "support/study.h"

enum { PENALTIES = 6 };
static const double penalties[PENALTIES] = {0.4, 0.2, 0.1, 0.05, 0.025, 0.0125};
static const char *const measures[] = {"deviance", "squared_error", "absolute_error", "error_rate",
                                       "auc"};
static const double two_classes[] = {0, 1};

static double score(const vrs_model *model, const vrs_data *data, const char *measure) {
  double value = NAN;
  vrs_error error;
  assert_status(vrs_score(model, data, measure, &value, &error), VRS_OK, &error);
  return value;
}

/* The one whose margins scores.R assesses. */
static vrs_model *given_model(const char *loss) {
  const double w[] = {0, 0, 1.5, -0.25, 0, 0, 0, 0};
  const double by_class[] = {0, 0, -1.5, 0.25, 0, 0, 0, 0, 0, 0, 3, -0.5};
  vrs_model *model = NULL;
  if (strcmp(loss, "multinomial") == 0) {
    assert_ok(vrs_model_create(loss, STUDY_COLS, 3, by_class, (double[]){0.125, 0, -0.25},
                               (double[]){0, 1, 2}, 3, &model, NULL));
    return model;
  }
  const bool binary = strcmp(loss, "logistic") == 0;
  const double intercept = strcmp(loss, "cox") == 0 ? 0 : -0.125;
  assert_ok(vrs_model_create(loss, STUDY_COLS, 1, w, &intercept, binary ? two_classes : NULL,
                             binary ? 2 : 0, &model, NULL));
  return model;
}

static void expect_assessment(const char *loss, int extras, const double *peer, int count) {
  vrs_model *model = given_model(loss);
  vrs_data *data = study_data(loss, extras);
  for (int k = 0; k < count; ++k) {
    describe_case("%s, %s", loss, measures[k]);
    assert_relative(score(model, data, measures[k]), peer[k], 1e-10);
  }
  vrs_data_free(data);
  vrs_model_free(model);
}

TEST(a_model_scores_as_in_glmnet) {
  expect_assessment("squared", WEIGHTS | OFFSETS, assess_gaussian, COUNT(assess_gaussian));
  expect_assessment("poisson", WEIGHTS | OFFSETS, assess_poisson, COUNT(assess_poisson));
  expect_assessment("logistic", WEIGHTS, assess_binomial, COUNT(assess_binomial));
  expect_assessment("multinomial", WEIGHTS, assess_multinomial, COUNT(assess_multinomial));
  expect_assessment("binomial", WEIGHTS, assess_proportions, COUNT(assess_proportions));
}

TEST(concordance_is_that_of_the_survival_package) {
  vrs_model *model = given_model("cox");
  vrs_data *data = study_data("cox", WEIGHTS | STRATA);
  assert_relative(score(model, data, "concordance"), assess_concordance[0], 1e-11);
  vrs_data_free(data);
  vrs_model_free(model);
}

static void expect_cv(const char *loss, int extras, const char *measure, const char *settings,
                      const double *peer) {
  describe_case("%s, %s", loss, measure);
  vrs_data *data = study_data(loss, extras);
  vrs_options *options = options_from("loss=%s standardize=true tolerance=1e-12 cv_measure=%s %s",
                                      loss, measure, settings);
  int32_t *folds = study_integers(study_folds);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_cross_validate(data, options, penalties, PENALTIES, folds, &path, &error),
                VRS_OK, &error);
  assert_scores_of_peer(path, measure, peer);
  vrs_path_free(path);
  free(folds);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(cross_validation_scores_and_chooses_as_glmnet) {
  expect_cv("squared", WEIGHTS, "absolute_error", "", cv_gaussian_mae);
  expect_cv("logistic", WEIGHTS, "absolute_error", "", cv_binomial_mae);
  expect_cv("logistic", WEIGHTS, "auc", "", cv_binomial_auc);
  expect_cv("multinomial", WEIGHTS, "absolute_error", "", cv_multinomial_mae);
  expect_cv("poisson", WEIGHTS, "absolute_error", "", cv_poisson_mae);
  expect_cv("gamma", WEIGHTS, "deviance", "", cv_gamma_deviance);
  expect_cv("cox", PLAIN, "deviance", "ties=breslow", cv_cox_deviance);
  expect_cv("cox", WEIGHTS, "concordance", "ties=breslow", cv_cox_concordance);
}

TEST(survival_folds_share_out_the_events) {
  enum { FOLDS = 7 };
  vrs_data *data = study_data("cox", PLAIN);
  vrs_options *options = options_from("loss=cox folds=%d keep_predictions=true", FOLDS);
  vrs_path *path = NULL;
  assert_ok(vrs_cross_validate(data, options, (double[]){9}, 1, NULL, &path, NULL));
  int32_t folds[STUDY_ROWS];
  double margins[STUDY_ROWS];
  assert_ok(vrs_path_folds(path, folds, STUDY_ROWS, NULL));
  assert_ok(vrs_path_predictions(path, 0, margins, STUDY_ROWS, NULL));
  double events[FOLDS] = {0};
  double total = 0;
  for (int i = 0; i < STUDY_ROWS; ++i) {
    events[folds[i]] += study_events[i];
    total += study_events[i];
    assert_near(margins[i], 0, 0);
    folds[i] = study_events[i] > 0 ? 5 : i % 2;
  }
  for (int k = 0; k < FOLDS; ++k) assert_near(events[k], total / FOLDS, 0.99);
  vrs_path_free(path);
  vrs_options_free(options);

  options = options_from("loss=cox");
  vrs_error error;
  assert_status(vrs_cross_validate(data, options, NULL, 0, folds, &path, &error), VRS_ERROR_DATA,
                &error);
  assert_mentions(error.message, "all events are in fold 5");
  vrs_options_free(options);
  vrs_data_free(data);
}

/* Margins that are tied, nearly tied, and far apart. */
TEST(the_area_is_that_of_counting_every_pair) {
  enum { ROWS = 500 };
  Random random = random_from(1);
  double x[ROWS];
  double labels[ROWS];
  for (int i = 0; i < ROWS; ++i) {
    const double z = random_normal(&random);
    const double kinds[] = {z, round(z), 1 + 1e-15 * z, pow(z, 21)};
    x[i] = kinds[i % COUNT(kinds)];
    labels[i] = z + random_normal(&random) > 0;
  }
  Problem problem = problem_from_dense(SQUARED_HINGE, ROWS, 1, x, labels);
  problem.weights = new_doubles(ROWS);
  for (int i = 0; i < ROWS; ++i) problem.weights[i] = i % 7;
  double right = 0;
  double pairs = 0;
  for (int i = 0; i < ROWS; ++i) {
    for (int j = 0; j < ROWS; ++j) {
      const double weight = labels[i] * (1 - labels[j]) * problem.weights[i] * problem.weights[j];
      pairs += weight;
      right += weight * ((x[i] > x[j]) + (x[i] >= x[j])) / 2;
    }
  }
  vrs_model *model = NULL;
  assert_ok(vrs_model_create("squared_hinge", 1, 1, (double[]){1}, (double[]){0}, two_classes, 2,
                             &model, NULL));
  vrs_data *data = problem_data(&problem);
  assert_relative(score(model, data, "auc"), right / pairs, 1e-13);
  vrs_data_free(data);
  vrs_model_free(model);
  problem_free(&problem);
}

/* Consumes the model and the data. */
static void expect_refusal(vrs_model *model, vrs_data *data, const char *measure, vrs_status status,
                           const char *words) {
  double value = 7;
  vrs_error error;
  assert_status(vrs_score(model, data, measure, &value, &error), status, &error);
  assert_mentions(error.message, words);
  assert_near(value, 7, 0);
  vrs_model_free(model);
  vrs_data_free(data);
}

/* Only the rows of class `label` have weight. */
static vrs_data *one_class(double label) {
  double weights[STUDY_ROWS];
  for (int i = 0; i < STUDY_ROWS; ++i) weights[i] = study_binary[i] == label;
  vrs_data *data = study_data("logistic", PLAIN);
  assert_ok(vrs_data_set_weights(data, weights, STUDY_ROWS, NULL));
  return data;
}

TEST(what_cannot_be_scored_is_named) {
  expect_refusal(given_model("logistic"), study_data("logistic", PLAIN), "mae", VRS_ERROR_ARGUMENT,
                 "mae|absolute_error");
  expect_refusal(given_model("squared"), study_data("squared", PLAIN), "auc", VRS_ERROR_UNSUPPORTED,
                 "squared has no auc|absolute_error");
  expect_refusal(given_model("cox"), study_data("cox", PLAIN), "squared_error",
                 VRS_ERROR_UNSUPPORTED, "deviance or concordance");
  expect_refusal(given_model("custom"), study_data("squared", PLAIN), "deviance",
                 VRS_ERROR_UNSUPPORTED, "callback");
  expect_refusal(given_model("logistic"), study_data("multinomial", PLAIN), "deviance",
                 VRS_ERROR_DATA, "row | is 2|classes, 0 and 1");
  expect_refusal(given_model("poisson"), study_data("squared", PLAIN), "deviance", VRS_ERROR_DATA,
                 "row |poisson");
  expect_refusal(given_model("logistic"), one_class(1), "auc", VRS_ERROR_DATA, "both classes");
  expect_refusal(given_model("logistic"), one_class(2), "deviance", VRS_ERROR_DATA, "no row");
  expect_refusal(given_model("squared"), study_data_with("squared", PLAIN, study_x, 3), "deviance",
                 VRS_ERROR_DATA, "3 columns");
  expect_refusal(NULL, study_data("squared", PLAIN), "deviance", VRS_ERROR_ARGUMENT, "model");
  vrs_data *unlabelled = NULL;
  assert_ok(vrs_data_from_csr(1, 4, (int32_t[]){0, 0}, NULL, NULL, NULL, &unlabelled, NULL));
  expect_refusal(given_model("squared"), unlabelled, "deviance", VRS_ERROR_DATA, "no labels");
}

TEST(rows_of_one_class_have_every_score_but_the_area) {
  vrs_model *model = given_model("logistic");
  vrs_data *data = one_class(1);
  double rows = 0;
  double wrong = 0;
  for (ptrdiff_t i = 0; i < STUDY_ROWS; ++i) {
    rows += study_binary[i];
    wrong += study_binary[i] * (study_x[STUDY_COLS * i + 2] == 0);
  }
  assert_relative(score(model, data, "error_rate"), wrong / rows, 1e-14);
  vrs_data_free(data);
  vrs_model_free(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_model_scores_as_in_glmnet),
      cmocka_unit_test(cross_validation_scores_and_chooses_as_glmnet),
      cmocka_unit_test(concordance_is_that_of_the_survival_package),
      cmocka_unit_test(survival_folds_share_out_the_events),
      cmocka_unit_test(the_area_is_that_of_counting_every_pair),
      cmocka_unit_test(what_cannot_be_scored_is_named),
      cmocka_unit_test(rows_of_one_class_have_every_score_but_the_area),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
