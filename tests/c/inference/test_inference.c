/* Inference against the answers of R that peers/inference.R records, and its refusals. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "peers/inference.h"
#include "peers/study.h"
#include "support/inference.h"
#include "support/study.h"
#include "support/sum.h"

static const double digits = 1e-7;
static const char *const numbers[] = {"rank",     "residual_df",   "null_df",        "dispersion",
                                      "deviance", "null_deviance", "log_likelihood", "aic"};

/* Frees the values, and returns what follows the peer's. R's NA is NaN, or 0 for an estimate. */
static const double *expect_values(double *values, const double *peer, int count, double missing,
                                   double tolerance) {
  for (int j = 0; j < count; ++j) {
    const double wanted = isnan(peer[j]) ? missing : peer[j];
    if (!isnan(wanted) || !isnan(values[j])) assert_relative(values[j], wanted, tolerance);
  }
  free(values);
  return peer + count;
}

static void expect_numbers(const vrs_inference *inference, bool survival, const double *peer) {
  double *values = new_doubles(COUNT(numbers));
  for (int k = 0; k < COUNT(numbers); ++k) values[k] = inference_real(inference, numbers[k]);
  if (survival) {
    values[5] -= values[4];
    values[4] = 0;
  }
  expect_values(values, peer, COUNT(numbers), NAN, 1e-8);
}

/* Frees the data. */
static void expect_peer(vrs_data *data, const char *settings, const double *peer) {
  describe_case("%s", settings);
  vrs_options *options = options_from("l2=0 %s", settings);
  Fit fit = fit_data(data, options);
  assert_status(fit.status, VRS_OK, &fit.error);
  int32_t *clusters = study_integers(study_clusters);
  vrs_inference *kinds[3];
  for (int k = 0; k < 3; ++k) kinds[k] = infer(fit.model, data, options, k + 1, clusters);

  expect_numbers(kinds[0], strstr(settings, "cox") != NULL, peer);
  peer += COUNT(numbers);
  double *aliased = inference_values(kinds[0], "aliased");
  for (int j = 0; j < fit.size; ++j) assert_near(aliased[j], j + 1 < fit.size && isnan(peer[j]), 0);
  peer = expect_values(inference_values(kinds[0], "estimate"), peer, fit.size, 0, 10 * digits);
  for (int k = 0; k < 3; ++k)
    peer = expect_values(inference_values(kinds[k], "standard_error"), peer, fit.size, NAN, digits);
  peer = expect_values(inference_values(kinds[0], "p_value"), peer, fit.size, NAN, 100 * digits);
  double *covariance = inference_covariance(kinds[2]);
  assert_relative(covariance[1], *peer, 10 * digits);
  assert_near(covariance[fit.size], covariance[1], 0);
  for (int j = 0; j + 1 < fit.size; ++j) assert_near(!!isnan(covariance[j]), aliased[j], 0);

  free(covariance);
  free(aliased);
  for (int k = 0; k < 3; ++k) vrs_inference_free(kinds[k]);
  free(clusters);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
}

enum { BOTH = WEIGHTS | OFFSETS };

static vrs_data *with_whole_weights(const char *loss) {
  double weights[STUDY_ROWS];
  for (int i = 0; i < STUDY_ROWS; ++i) weights[i] = ceil(study_weights[i]);
  vrs_data *data = study_data(loss, OFFSETS);
  assert_ok(vrs_data_set_weights(data, weights, STUDY_ROWS, NULL));
  return data;
}

TEST(each_family_is_that_of_glm_and_sandwich) {
  expect_peer(study_data("squared", BOTH), "loss=squared", peer_squared);
  expect_peer(study_data("squared", BOTH), "loss=squared intercept=false", peer_origin);
  expect_peer(with_whole_weights("logistic"), "loss=logistic", peer_logistic);
  expect_peer(with_whole_weights("binomial"), "loss=binomial", peer_binomial);
  expect_peer(study_data("poisson", BOTH), "loss=poisson", peer_poisson);
  expect_peer(study_data("gamma", BOTH), "loss=gamma", peer_gamma);
  expect_peer(study_data("tweedie", BOTH), "loss=tweedie tweedie_power=1.3", peer_tweedie);
  expect_peer(study_data("negative_binomial", BOTH), "loss=negative_binomial nb_size=2",
              peer_negative_binomial);
}

TEST(cox_is_that_of_coxph) {
  expect_peer(study_data("cox", BOTH | STRATA), "loss=cox", peer_efron);
  expect_peer(study_data("cox", BOTH), "loss=cox ties=breslow", peer_breslow);
}

TEST(aliased_columns_are_those_of_glm) {
  double x[STUDY_ROWS][5] = {{0}};
  for (ptrdiff_t i = 0; i < STUDY_ROWS; ++i) {
    const double *row = &study_x[i * STUDY_COLS];
    memcpy(x[i], (double[]){row[0], row[1], 3 - row[0] / 7, row[2]}, 4 * sizeof(double));
  }
  expect_peer(study_data_with("poisson", BOTH, (const double *)x, 5), "loss=poisson", peer_aliased);
}

/* nnet gives differences from the first class, and stops at about six digits. */
TEST(multinomial_contrasts_are_those_of_nnet) {
  enum { EACH = STUDY_COLS + 1, SIDE = 3 * EACH };
  vrs_data *data = study_data("multinomial", WEIGHTS);
  vrs_options *options = options_from("loss=multinomial l2=0");
  Fit fit = fit_data(data, options);
  vrs_inference *inference = infer(fit.model, data, options, VRS_COVARIANCE_MODEL, NULL);
  assert_relative(inference_real(inference, "deviance"), peer_multinomial[0], 1e-10);
  assert_relative(inference_real(inference, "aic"), peer_multinomial[1], 1e-10);
  double *estimates = inference_values(inference, "estimate");
  double(*v)[SIDE] = (double(*)[SIDE])inference_covariance(inference);
  const double *peer = peer_multinomial + 2;
  for (int at = EACH; at < SIDE; ++at, ++peer) {
    const int base = at % EACH;
    assert_near(estimates[at] - estimates[base], peer[0], 1e-6);
    assert_relative(sqrt(v[at][at] + v[base][base] - 2 * v[at][base]), peer[SIDE - EACH], 1e-6);
    assert_near(v[at][base] + v[at][base + EACH] + v[at][SIDE - EACH + base], 0, 1e-14);
    if (base < STUDY_COLS)
      assert_near(estimates[at], fit.point[at / EACH * STUDY_COLS + base], 1e-12);
  }
  free(v);
  free(estimates);
  vrs_inference_free(inference);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
}

static double *errors_of(vrs_data *data, vrs_options *options, int32_t kind) {
  Fit fit = fit_data(data, options);
  assert_that(fit.status >= 0, "%s", fit.error.message);
  int32_t *clusters = study_integers(study_clusters);
  vrs_inference *inference = infer(fit.model, data, options, kind, clusters);
  double *errors = inference_values(inference, "standard_error");
  vrs_inference_free(inference);
  free(clusters);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  return errors;
}

/* The last column becomes a date and the third is nearly the same, both exactly. That changes no
 * margin, and neither the first two standard errors nor the third. */
TEST(uncentred_and_badly_scaled_columns_keep_their_digits) {
  const char *losses[] = {"squared", "poisson", "multinomial", "cox"};
  const double scales[] = {1e20, 1e-20, 1};
  double x[STUDY_ROWS][STUDY_COLS];
  for (ptrdiff_t i = 0; i < STUDY_ROWS; ++i) {
    const double *row = &study_x[i * STUDY_COLS];
    const double date = 0x1p30 + 0x1p18 * row[3];
    memcpy(x[i], (double[]){scales[0] * row[0], scales[1] * row[1], date + row[2], date},
           sizeof x[i]);
  }
  for (int k = 0; k < 3 * COUNT(losses); ++k) {
    const char *loss = losses[k / 3];
    const int extras = strcmp(loss, "cox") == 0 ? WEIGHTS | STRATA : WEIGHTS;
    describe_case("%s, kind %d", loss, 1 + k % 3);
    double *plain =
        errors_of(study_data(loss, extras), options_from("l2=0 loss=%s", loss), 1 + k % 3);
    double *awkward = errors_of(study_data_with(loss, extras, (const double *)x, STUDY_COLS),
                                options_from("l2=0 loss=%s", loss), 1 + k % 3);
    for (int j = 0; j < 3; ++j) assert_relative(awkward[j] * scales[j], plain[j], 1e-6);
    free(plain);
    free(awkward);
  }
}

TEST(losses_without_a_likelihood_have_the_sandwich) {
  const double *robust = peer_squared + COUNT(numbers) + 2 * (ptrdiff_t)(STUDY_COLS + 1);
  vrs_options *wide_huber = options_from("l2=0 loss=huber huber_delta=100");
  expect_values(errors_of(study_data("squared", BOTH), wide_huber, VRS_COVARIANCE_ROBUST), robust,
                STUDY_COLS + 1, NAN, digits);
  Problem problem = problem_from_dense(SQUARED, STUDY_ROWS, STUDY_COLS, study_x, study_real);
  vrs_options *custom = options_from("l2=0 tolerance=1e-13");
  assert_ok(vrs_options_set_loss(custom, loss_of_rows, &problem, VRS_LOSS_HAS_SECOND, NULL));
  expect_values(errors_of(study_data("squared", BOTH), custom, VRS_COVARIANCE_ROBUST), robust,
                STUDY_COLS + 1, NAN, 1e-6);
  problem_free(&problem);
}

/* The location is 19 / 6, and only the last residual is clipped. */
TEST(a_clipped_residual_has_a_score_but_no_information) {
  Problem problem = problem_from_dense(HUBER, 4, 1, (double[4]){0}, (double[]){1, 2, 4, 9});
  problem.huber_delta = 2.5;
  problem.l2 = 0;
  double *errors =
      errors_of(problem_data(&problem), problem_options(&problem), VRS_COVARIANCE_ROBUST);
  assert_relative(errors[1], sqrt(13 * 13 + 7 * 7 + 5 * 5 + 15 * 15) / 6 / 3, 1e-10);
  free(errors);
  problem_free(&problem);
}

TEST(a_column_that_only_tells_the_strata_apart_is_aliased) {
  double x[STUDY_ROWS][STUDY_COLS + 1];
  for (ptrdiff_t i = 0; i < STUDY_ROWS; ++i) {
    x[i][0] = 0.1 + study_strata[i];
    memcpy(&x[i][1], &study_x[i * STUDY_COLS], STUDY_COLS * sizeof(double));
  }
  double *errors =
      errors_of(study_data_with("cox", BOTH | STRATA, (const double *)x, STUDY_COLS + 1),
                options_from("loss=cox l2=0"), VRS_COVARIANCE_MODEL);
  const double *peer = peer_efron + COUNT(numbers) + STUDY_COLS + 1;
  assert_true(isnan(errors[0]));
  for (int j = 0; j < STUDY_COLS; ++j) assert_relative(errors[j + 1], peer[j], digits);
  free(errors);
}

TEST(class_weights_count_as_row_weights) {
  double weights[STUDY_ROWS];
  for (int i = 0; i < STUDY_ROWS; ++i)
    weights[i] = ceil(study_weights[i]) / (1 + 3 * study_binary[i]);
  vrs_data *data = study_data("logistic", OFFSETS);
  assert_ok(vrs_data_set_weights(data, weights, STUDY_ROWS, NULL));
  vrs_options *options = options_from("l2=0");
  assert_ok(vrs_options_set_class_weights(options, (double[]){1}, (double[]){4}, 1, NULL));
  expect_values(errors_of(data, options, VRS_COVARIANCE_MODEL),
                peer_logistic + COUNT(numbers) + STUDY_COLS + 1, STUDY_COLS + 1, NAN, digits);
}

TEST(a_table_brings_its_clusters) {
  vrs_table *table = NULL;
  assert_ok(vrs_table_create(0, &table, NULL));
  const char *names[] = {"a", "b", "c", "d", "target", "weight", "offset", "cluster"};
  const double *roles[] = {study_counts, study_weights, study_offsets, study_clusters};
  for (int k = 0; k < COUNT(names); ++k) {
    for (int i = 0; i < STUDY_ROWS; ++i) {
      const double value = k < STUDY_COLS ? study_x[i * STUDY_COLS + k] : roles[k - STUDY_COLS][i];
      assert_ok(vrs_table_append_numbers(table, names[k], &value, 1, NULL));
    }
    if (k >= STUDY_COLS) assert_ok(vrs_table_declare(table, names[k], names[k], NULL));
  }
  vrs_options *options = options_from("loss=poisson l2=0");
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_table(table, options, 0, &data, NULL));
  Fit fit = fit_data(data, options);
  vrs_inference *inference = infer(fit.model, data, options, VRS_COVARIANCE_CLUSTERED, NULL);
  expect_values(inference_values(inference, "standard_error"),
                peer_poisson + COUNT(numbers) + 3 * (ptrdiff_t)fit.size, fit.size, NAN, digits);
  vrs_inference_free(inference);
  fit_free(&fit);
  vrs_data_free(data);
  vrs_options_free(options);
  vrs_table_free(table);
}

/* Frees the data and the options. */
static void expect_refusal(const Fit *fit, vrs_data *data, vrs_options *options, int32_t kind,
                           const int32_t *clusters, vrs_status status, const char *words) {
  vrs_inference *inference = (vrs_inference *)data;
  vrs_error error;
  assert_status(vrs_infer(fit->model, data, options, kind, clusters, &inference, &error), status,
                &error);
  assert_mentions(error.message, words);
  assert_null(inference);
  vrs_options_free(options);
  vrs_data_free(data);
}

static Fit study_fit(const char *loss, const char *settings) {
  vrs_data *data = study_data(loss, PLAIN);
  vrs_options *options = options_from("loss=%s %s", loss, settings);
  Fit fit = fit_data(data, options);
  vrs_options_free(options);
  vrs_data_free(data);
  return fit;
}

TEST(fits_without_standard_errors_say_why) {
  const char *cases[][3] = {{"logistic", "", "penalised|refit|default l2"},
                            {"poisson", "l2=0 l1=0.01", "l1 = 0.01"},
                            {"huber", "l2=0", "huber|robust"},
                            {"squared_hinge", "l2=0", "squared_hinge|robust"}};
  for (int k = 0; k < COUNT(cases); ++k) {
    Fit fit = study_fit(cases[k][0], cases[k][1]);
    expect_refusal(&fit, study_data(cases[k][0], PLAIN), NULL, VRS_COVARIANCE_MODEL, NULL,
                   VRS_ERROR_UNSUPPORTED, cases[k][2]);
    fit_free(&fit);
  }
  vrs_data *separable = study_data_with("logistic", PLAIN, study_binary, 1);
  vrs_options *options = options_from("l2=0");
  Fit fit = fit_data(separable, options);
  expect_refusal(&fit, separable, options, VRS_COVARIANCE_MODEL, NULL, VRS_ERROR_UNSUPPORTED,
                 "no minimum");
  fit_free(&fit);

  const double twice[] = {1, 1, 2, 2, 4, 4};
  Problem problem = problem_from_dense(SQUARED, 3, 2, twice, (double[]){1, 2, 4});
  Fit given = {0};
  assert_ok(vrs_model_create("squared", 2, 1, (double[]){0.5, 0.5}, (double[]){0}, NULL, 0,
                             &given.model, NULL));
  expect_refusal(&given, problem_data(&problem), NULL, VRS_COVARIANCE_MODEL, NULL,
                 VRS_ERROR_UNSUPPORTED, "column 1|depends");
  fit_free(&given);
  problem_free(&problem);
}

TEST(other_data_or_options_than_the_fits_are_noticed) {
  Fit fit = study_fit("poisson", "l2=0");
  const int32_t kind = VRS_COVARIANCE_MODEL;
  expect_refusal(&fit, study_data("poisson", BOTH), NULL, kind, NULL, VRS_ERROR_DATA,
                 "not the minimum|weights");
  expect_refusal(&fit, study_data_with("poisson", PLAIN, study_x, 3), NULL, kind, NULL,
                 VRS_ERROR_DATA, "3 columns");
  expect_refusal(&fit, study_data("poisson", PLAIN), options_from("loss=squared"), kind, NULL,
                 VRS_ERROR_OPTION, "squared|poisson");
  expect_refusal(&fit, study_data("poisson", PLAIN), options_from("intercept=false"), kind, NULL,
                 VRS_ERROR_OPTION, "intercept");
  expect_refusal(&fit, study_data("poisson", PLAIN), options_from("max_memory=5000"), kind, NULL,
                 VRS_ERROR_MEMORY, "max_memory is 5000");
  fit_free(&fit);
}

TEST(bad_arguments_are_named) {
  Fit fit = study_fit("poisson", "l2=0");
  int32_t clusters[STUDY_ROWS] = {0};
  const struct {
    int32_t kind;
    const int32_t *clusters;
    const char *words;
  } cases[] = {{0, NULL, "kind is 0"},
               {VRS_COVARIANCE_ROBUST, clusters, "only the clustered"},
               {VRS_COVARIANCE_CLUSTERED, NULL, "clusters is NULL"},
               {VRS_COVARIANCE_CLUSTERED, clusters, "one cluster"},
               {VRS_COVARIANCE_CLUSTERED, clusters, "row 7 is -1"}};
  for (int k = 0; k < COUNT(cases); ++k) {
    clusters[7] = k + 1 == COUNT(cases) ? -1 : 0;
    expect_refusal(&fit, study_data("poisson", PLAIN), NULL, cases[k].kind, cases[k].clusters,
                   VRS_ERROR_ARGUMENT, cases[k].words);
  }
  expect_refusal(&fit, NULL, NULL, VRS_COVARIANCE_MODEL, NULL, VRS_ERROR_ARGUMENT, "data");

  vrs_data *data = study_data("poisson", PLAIN);
  vrs_inference *inference = infer(fit.model, data, NULL, VRS_COVARIANCE_MODEL, NULL);
  vrs_data_free(data);
  fit_free(&fit);
  double out[25];
  vrs_error error;
  assert_status(vrs_inference_get_real(inference, "bic", out, &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "bic|estimates|test_df");
  assert_status(vrs_inference_values(inference, "z", out, 5, &error), VRS_ERROR_ARGUMENT, &error);
  assert_status(vrs_inference_values(inference, "p_value", out, 4, &error), VRS_ERROR_ARGUMENT,
                &error);
  assert_status(vrs_inference_covariance(inference, out, 24, &error), VRS_ERROR_ARGUMENT, &error);
  assert_ok(vrs_inference_covariance(inference, out, 25, NULL));
  vrs_inference_free(inference);
  vrs_inference_free(NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_family_is_that_of_glm_and_sandwich),
      cmocka_unit_test(cox_is_that_of_coxph),
      cmocka_unit_test(aliased_columns_are_those_of_glm),
      cmocka_unit_test(multinomial_contrasts_are_those_of_nnet),
      cmocka_unit_test(uncentred_and_badly_scaled_columns_keep_their_digits),
      cmocka_unit_test(losses_without_a_likelihood_have_the_sandwich),
      cmocka_unit_test(a_clipped_residual_has_a_score_but_no_information),
      cmocka_unit_test(a_column_that_only_tells_the_strata_apart_is_aliased),
      cmocka_unit_test(class_weights_count_as_row_weights),
      cmocka_unit_test(a_table_brings_its_clusters),
      cmocka_unit_test(fits_without_standard_errors_say_why),
      cmocka_unit_test(other_data_or_options_than_the_fits_are_noticed),
      cmocka_unit_test(bad_arguments_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
