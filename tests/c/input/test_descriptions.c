/* What the library tells a binding, and what a binding may leave to it: losses, hints and levels.
 */
#include <stdio.h>
#include <string.h>

#include "support/study.h"
#include "support/table.h"

static const char *about(const char *loss, const char *name) {
  const char *text = NULL;
  assert_ok(vrs_loss_get_text(loss, name, &text, NULL));
  return text;
}

TEST(each_loss_is_described_as_the_literature_has_it) {
  const char *const expected[][2] = {
      {"logistic", "binary logit  one"},
      {"squared_hinge", "binary identity  none"},
      {"multinomial", "classes softmax  one"},
      {"squared", "real identity  estimated"},
      {"huber", "real identity huber_delta none"},
      {"poisson", "count log  one"},
      {"binomial", "proportion logit  one"},
      {"gamma", "positive log  estimated"},
      {"tweedie", "count log tweedie_power estimated"},
      {"negative_binomial", "count log nb_size estimated"},
      {"cox", "time log ties one"},
      {"custom", "real identity  none"},
  };
  for (int k = 0; k < COUNT(expected); ++k) {
    const char *loss = expected[k][0];
    char found[80];
    (void)snprintf(found, sizeof found, "%s %s %s %s", about(loss, "labels"), about(loss, "link"),
                   about(loss, "parameter"), about(loss, "dispersion"));
    assert_string_equal(found, expected[k][1]);
  }
  assert_string_equal(about("cox", "measures"), "deviance,concordance");
  assert_string_equal(about("binomial", "measures"),
                      "deviance,error_rate,squared_error,absolute_error,auc");
  assert_string_equal(about("multinomial", "measures"),
                      "deviance,error_rate,squared_error,absolute_error");
  assert_string_equal(about("gamma", "measures"), "deviance,squared_error,absolute_error");
  const char *text = NULL;
  vrs_error error;
  assert_status(vrs_loss_get_text("logit", "link", &text, &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "logit|logistic|custom");
  assert_status(vrs_loss_get_text("cox", "links", &text, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_loss_get_text(NULL, "link", &text, NULL), VRS_ERROR_ARGUMENT, NULL);
}

TEST(another_package_s_keyword_gets_a_hint) {
  assert_mentions(vrs_option_hint("max_iter"), "max_passes");
  assert_mentions(vrs_option_hint("lambda.min.ratio"), "path_min_ratio");
  assert_true(!vrs_option_hint("to") && !vrs_option_hint("") && !vrs_option_hint(NULL));
  for (int64_t k = 0; k < vrs_option_count(); ++k) {
    vrs_option_info info = {.size = sizeof info};
    assert_ok(vrs_option_describe(k, &info, NULL));
    assert_null(vrs_option_hint(info.name));
  }
  vrs_options *options = options_from("%s", "");
  vrs_error error;
  assert_status(vrs_options_set(options, "n_jobs", "2", &error), VRS_ERROR_OPTION, &error);
  assert_mentions(error.message, "n_jobs|use threads");
  vrs_options_free(options);
}

TEST(the_roles_the_options_and_then_the_target_choose_the_loss) {
  const char *const cases[][4] = {
      {"", "", "", ""},
      {"absent=target", "", "", ""},
      {"real=target", "", "squared", "holds numbers"},
      {"count=target", "", "squared", "poisson"},
      {"two=target", "", "logistic", "two values"},
      {"word=target", "", "logistic", "two values"},
      {"city=target", "", "multinomial", "classes"},
      {"count=target count=categorical", "", "multinomial", "classes"},
      {"count=target real=exposure", "", "poisson", "exposure"},
      {"count=target real=exposure", "nb_size=2", "negative_binomial", "parameter"},
      {"count=target two=failures", "", "binomial", "failures"},
      {"two=event", "", "cox", "events"},
      {"city=stratum", "", "cox", "strata"},
      {"two=target", "loss=huber", "huber", "given"},
  };
  for (int k = 0; k < COUNT(cases); ++k) {
    describe_case("%s, %s", cases[k][0], cases[k][1]);
    vrs_table *table = table_from(
        "real: 0.5 1 2 3; count: 0 1 NA 5; two: 3 NA 7 3; word: no yes NA no; city: Oslo Rome Bern "
        "Rome",
        cases[k][0]);
    vrs_options *options = options_from("%s", cases[k][1]);
    const char *loss = NULL;
    const char *reason = NULL;
    assert_ok(vrs_table_choose_loss(table, options, &loss, &reason, NULL));
    assert_string_equal(loss, cases[k][2]);
    assert_non_null(strstr(reason, cases[k][3]));
    vrs_options_free(options);
    vrs_table_free(table);
  }
}

TEST(fixed_levels_keep_their_order_and_their_columns) {
  vrs_table *table = table_from("size: large small huge small; y: 1 2 3 4", "y=target");
  const char *const levels[] = {"small", "medium", "large", "small"};
  assert_status(vrs_table_set_levels(table, "size", levels, 4, NULL), VRS_ERROR_DATA, NULL);
  assert_status(vrs_table_set_levels(table, "size", levels, 0, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_ok(vrs_table_set_levels(table, "size", levels, 3, NULL));
  vrs_data *data = encode_table(table, "loss=squared", 0);
  assert_string_equal(data_names(data, "coefficients"), "size=small size=medium size=large");
  assert_string_equal(matrix_text(data), "0 0 1; 1 0 0; 0 0 0; 1 0 0");
  assert_string_equal(data_column(data, 0).first_unseen, "huge");
  vrs_data_free(data);

  /* The unseen level shares the baseline's mean, which is 3. */
  vrs_model *model = fit_table(table, "loss=squared l2=0");
  assert_string_equal(model_names(model, "coefficients"), "size=medium size=large");
  double slopes[2];
  assert_ok(vrs_model_coefficients(model, slopes, 2, NULL));
  assert_near(slopes[1], 1 - 3, 1e-9);
  vrs_model_free(model);

  vrs_error error;
  assert_ok(vrs_table_set_levels(table, "Size", levels, 3, NULL));
  assert_status(vrs_data_from_table(table, NULL, 0, &data, &error), VRS_ERROR_DATA, &error);
  assert_mentions(error.message, "no column 'Size'");
  vrs_table_free(table);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_loss_is_described_as_the_literature_has_it),
      cmocka_unit_test(another_package_s_keyword_gets_a_hint),
      cmocka_unit_test(the_roles_the_options_and_then_the_target_choose_the_loss),
      cmocka_unit_test(fixed_levels_keep_their_order_and_their_columns),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
