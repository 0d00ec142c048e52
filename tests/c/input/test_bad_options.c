/* Options that are unknown, out of bounds, in conflict or of no use to the call are refused. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/fit.h"
#include "support/sum.h"

static void expect_text_refused(const char *name, const char *text, const char *words) {
  describe_case("%.50s = \"%.50s\"", name, text);
  vrs_options *options = options_from(" ");
  vrs_error error;
  assert_status(vrs_options_set(options, name, text, &error), VRS_ERROR_OPTION, &error);
  assert_mentions(error.message, words);
  assert_true(strlen(error.message) < sizeof error.message);
  vrs_options_free(options);
}

TEST(an_unknown_name_gets_the_nearest_known_one) {
  expect_text_refused("tolerence", "1e-3", "tolerence|tolerance");
  expect_text_refused("max-passes", "10", "max_passes");
  expect_text_refused("stepsize", "0.1", "step_size");
  expect_text_refused("", "1", "unknown");
  char long_name[2000] = {0};
  memset(long_name, 'x', sizeof long_name - 1);
  expect_text_refused(long_name, "1", "unknown");
}

TEST(bad_text_is_named_with_the_rule) {
  expect_text_refused("step_size", "-0.5", "step_size|-0.5|must");
  expect_text_refused("loss", "hinge", "loss|hinge|logistic|multinomial");
  expect_text_refused("intercept", "maybe", "intercept|maybe|true");
  expect_text_refused("seed", "1.5", "seed|1.5|whole");
  expect_text_refused("seed", "18446744073709551617", "seed");
  expect_text_refused("threads", "4294967297", "threads|4294967297");
  const char *const not_numbers[] = {"", "abc", "0,5", "1e", "1 2", "0.5x", "nan", "inf", "1e999"};
  for (int i = 0; i < COUNT(not_numbers); ++i) expect_text_refused("l2", not_numbers[i], "l2");
}

TEST(counts_at_zero_or_below) {
  const char *const counts[] = {"inner_length", "batch_size",  "max_passes", "max_seconds",
                                "max_memory",   "path_length", "folds"};
  for (int i = 0; i < COUNT(counts); ++i) {
    expect_text_refused(counts[i], "0", counts[i]);
    expect_text_refused(counts[i], "-1", counts[i]);
  }
  expect_text_refused("threads", "-1", "threads|-1");
}

static void expect_real(vrs_options *options, const char *name, double value, bool accepted) {
  describe_case("%s = %g", name, value);
  vrs_error error;
  assert_status(vrs_options_set_real(options, name, value, &error),
                accepted ? VRS_OK : VRS_ERROR_OPTION, &error);
  if (!accepted) assert_mentions(error.message, name);
}

static void expect_choices_accepted(vrs_options *options, const vrs_option_info *info) {
  for (const char *rest = info->choices; *rest != '\0';) {
    const size_t length = strcspn(rest, ",");
    options_apply(options, "%s=%.*s", info->name, (int)length, rest);
    rest += length + (rest[length] == ',');
  }
}

TEST(the_listed_bounds_are_the_ones_enforced) {
  vrs_options *options = options_from(" ");
  assert_true(vrs_option_count() > 0);
  for (int64_t i = 0; i < vrs_option_count(); ++i) {
    vrs_option_info info = {.size = sizeof info};
    assert_ok(vrs_option_describe(i, &info, NULL));
    assert_true(*info.description != '\0' && *info.default_text != '\0');
    expect_real(options, info.name, NAN, false);
    if (info.type == VRS_OPTION_CHOICE) {
      expect_choices_accepted(options, &info);
      expect_real(options, info.name, 1, false);
      continue;
    }
    expect_real(options, info.name, info.minimum, !info.excludes_minimum);
    expect_real(options, info.name, info.minimum - 1, false);
    expect_real(options, info.name, info.minimum + 0.5, info.type == VRS_OPTION_REAL);
    if (isfinite(info.maximum)) expect_real(options, info.name, 2 * info.maximum, false);
    if (info.type != VRS_OPTION_REAL) expect_real(options, info.name, 1e19, false);
  }
  vrs_option_info info = {.size = sizeof info};
  assert_status(vrs_option_describe(vrs_option_count(), &info, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_option_describe(-1, &info, NULL), VRS_ERROR_ARGUMENT, NULL);
  vrs_options_free(options);
}

TEST(a_refused_setting_changes_nothing_and_the_defaults_are_as_documented) {
  Problem problem = problem_random(LOGISTIC, 16, 3, 1, 0);
  vrs_options *options = options_from(
      "loss=logistic l2=0.0625 l1=0 intercept=true method=auto "
      "standardize=false tolerance=1e-8 seed=0 threads=1");
  assert_status(vrs_options_set(options, "l2", "-1", NULL), VRS_ERROR_OPTION, NULL);
  assert_status(vrs_options_set_int(options, "step_size", -1, NULL), VRS_ERROR_OPTION, NULL);
  assert_status(vrs_options_set(options, "l2", NULL, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_options_set(NULL, "l2", "1", NULL), VRS_ERROR_ARGUMENT, NULL);
  vrs_error error;
  assert_status(vrs_options_set_penalty_factors(options, (double[]){1, -2.5, 1}, 3, &error),
                VRS_ERROR_OPTION, &error);
  assert_mentions(error.message, "factor 1|-2.5|negative");
  Fit defaults = fit_with_options(&problem, NULL);
  Fit spelt_out = fit_with_options(&problem, options);
  assert_same_bits(&defaults, &spelt_out);
  fit_free(&defaults);
  fit_free(&spelt_out);
  vrs_options_free(options);
  problem_free(&problem);
}

/* Frees the options. */
static void expect_fit_refused(vrs_options *options, const char *words) {
  describe_case("expecting %s", words);
  Problem problem = problem_random(LOGISTIC, 10, 3, 1, 0);
  const Fit fit = fit_with_options(&problem, options);
  assert_status(fit.status, VRS_ERROR_OPTION, &fit.error);
  assert_mentions(fit.error.message, words);
  vrs_options_free(options);
  problem_free(&problem);
}

TEST(options_that_a_fit_would_ignore) {
  expect_fit_refused(options_from("step_size=0.1"), "step_size|auto");
  expect_fit_refused(options_from("averaging=last method=newton"), "averaging|newton");
  expect_fit_refused(options_from("method=svrg theta=3"), "theta|svrg");
  expect_fit_refused(options_from("method=sgd inner_length=3"), "inner_length|sgd");
  expect_fit_refused(options_from("method=adaptive_svrg lipschitz=3"), "lipschitz|adaptive_svrg");
  expect_fit_refused(options_from("method=svrg batch_size=3"), "batch_size");
  expect_fit_refused(options_from("huber_delta=2"), "huber_delta|logistic");
  expect_fit_refused(options_from("folds=3"), "folds");
  expect_fit_refused(options_from("l1_ratio=0.5"), "l1_ratio");
}

TEST(options_in_conflict_with_each_other_or_the_data) {
  expect_fit_refused(options_from("method=svrg inner_length=9 length_factor=1"),
                     "inner_length|length_factor");
  expect_fit_refused(options_from("method=svrg lipschitz=2 strong_convexity=3"),
                     "lipschitz|strong_convexity");

  vrs_options *options = options_from("loss=squared");
  assert_ok(vrs_options_set_loss(options, loss_of_rows, NULL, 0, NULL));
  expect_fit_refused(options, "loss|callback");

  options = options_from(" ");
  assert_ok(vrs_options_set_penalty_factors(options, (double[]){1, 1}, 2, NULL));
  expect_fit_refused(options, "factors|2|3");

  for (int outputs = 1; outputs <= 3; outputs += 2) {
    Problem other =
        problem_random(outputs == 1 ? LOGISTIC : MULTINOMIAL, 10, outputs == 1 ? 5 : 3, 1, 0);
    Fit start = fit_by_default(&other);
    options = options_from(" ");
    assert_ok(vrs_options_set_start(options, start.model, NULL));
    expect_fit_refused(options, "start");
    fit_free(&start);
    problem_free(&other);
  }
}

TEST(options_that_a_finite_sum_would_ignore) {
  const char *const settings[][2] = {{"loss", "squared"},
                                     {"intercept", "false"},
                                     {"standardize", "true"},
                                     {"path_length", "3"},
                                     {"step_size", "1"}};
  Problem problem = problem_random(LOGISTIC, 10, 3, 1, 0);
  for (int s = 0; s < COUNT(settings); ++s) {
    vrs_options *options = options_from("%s=%s", settings[s][0], settings[s][1]);
    vrs_error error;
    assert_status(vrs_minimize(10, 4, sum_of_rows, &problem, options, (double[4]){0}, NULL, &error),
                  VRS_ERROR_OPTION, &error);
    assert_mentions(error.message, settings[s][0]);
    vrs_options_free(options);
  }
  problem_free(&problem);
}

TEST(versions_sizes_and_status_names_match_the_header) {
  assert_int_equal(vrs_abi_version(), VRS_ABI_VERSION);
  assert_int_equal(vrs_version_number(),
                   VRS_VERSION_MAJOR * 10000 + VRS_VERSION_MINOR * 100 + VRS_VERSION_PATCH);
  assert_int_equal(strtol(vrs_version(), NULL, 10), VRS_VERSION_MAJOR);
  assert_int_equal(vrs_struct_size("vrs_matrix"), sizeof(vrs_matrix));
  assert_int_equal(vrs_struct_size("vrs_record"), sizeof(vrs_record));
  assert_int_equal(vrs_struct_size("vrs_option_info"), sizeof(vrs_option_info));
  assert_int_equal(vrs_struct_size("vrs_mismatch"), sizeof(vrs_mismatch));
  assert_int_equal(vrs_struct_size("vrs_csv_column_info"), sizeof(vrs_csv_column_info));
  assert_int_equal(vrs_struct_size(NULL), 0);
  assert_string_equal(vrs_status_name(VRS_OK), "converged");
  assert_string_equal(vrs_status_name(INT32_MIN), "unknown");
  for (vrs_status status = VRS_ERROR_INTERNAL; status <= VRS_STOPPED_DIVERGED; ++status) {
    for (vrs_status other = status + 1; other <= VRS_STOPPED_DIVERGED + 1; ++other) {
      assert_string_not_equal(vrs_status_name(status), vrs_status_name(other));
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_unknown_name_gets_the_nearest_known_one),
      cmocka_unit_test(bad_text_is_named_with_the_rule),
      cmocka_unit_test(counts_at_zero_or_below),
      cmocka_unit_test(the_listed_bounds_are_the_ones_enforced),
      cmocka_unit_test(a_refused_setting_changes_nothing_and_the_defaults_are_as_documented),
      cmocka_unit_test(options_that_a_fit_would_ignore),
      cmocka_unit_test(options_in_conflict_with_each_other_or_the_data),
      cmocka_unit_test(options_that_a_finite_sum_would_ignore),
      cmocka_unit_test(versions_sizes_and_status_names_match_the_header),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
