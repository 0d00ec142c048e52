/* In a host whose locale has a decimal comma, text, options and models are as in the C locale. */
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/files.h"

static int compile_german_locale(const void *unused) {
  (void)unused;
  return execlp("localedef", "localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE", NULL);
}

static void use_german_locale(void) {
  char folder[PATH_MAX];
  assert_non_null(getcwd(folder, sizeof folder));
  assert_that(run_in_child_process(compile_german_locale, NULL) == 0,
              "localedef failed; it needs Debian's package locales");
  assert_int_equal(setenv("LOCPATH", folder, 1), 0);
  assert_non_null(setlocale(LC_ALL, "de_DE"));
  assert_string_equal(localeconv()->decimal_point, ",");
}

/* Ridge regression with one feature: w = mean(x y) / (mean(x^2) + l2). */
static void fit_and_save(const char *path) {
  vrs_data *data = data_from_text("1.5 1:0.5\n-2.25e0 1:-1.50000000000000000000\n", 1);
  vrs_options *options = NULL;
  assert_ok(vrs_options_create(&options, NULL));
  assert_ok(vrs_options_set(options, "loss", "squared", NULL));
  assert_ok(vrs_options_set(options, "intercept", "false", NULL));
  assert_ok(vrs_options_set(options, "l2", "0.75", NULL));
  vrs_model *model = NULL;
  assert_ok(vrs_fit(data, options, &model, NULL, NULL));
  assert_ok(vrs_model_save(model, path, NULL));
  vrs_model_free(model);

  double coefficient = 0;
  assert_ok(vrs_model_load(path, &model, NULL));
  assert_ok(vrs_model_coefficients(model, &coefficient, 1, NULL));
  assert_near(coefficient, 2.0625 / (1.25 + 0.75), 1e-3);

  vrs_error error;
  assert_status(vrs_options_set(options, "l2", "0,75", &error), VRS_ERROR_OPTION, &error);
  assert_status(vrs_options_set_real(options, "l2", -0.5, &error), VRS_ERROR_OPTION, &error);
  assert_mentions(error.message, "-0.5");
  vrs_model_free(model);
  vrs_options_free(options);
  vrs_data_free(data);
  assert_status(read_text_in_steps("1 3:0,5", 7, 7, 1, &data, &error), VRS_ERROR_FORMAT, &error);
}

static void test_the_locale_changes_nothing(void **state) {
  (void)state;
  fit_and_save("plain");
  use_german_locale();
  fit_and_save("german");
  assert_string_equal(localeconv()->decimal_point, ",");
  assert_non_null(setlocale(LC_ALL, "C"));

  const FileBytes plain = read_whole_file("plain");
  const FileBytes german = read_whole_file("german");
  assert_int_equal(plain.size, german.size);
  assert_memory_equal(plain.bytes, german.bytes, plain.size);
  free(plain.bytes);
  free(german.bytes);
}

/* glibc's setlocale() never frees its copy of LOCPATH. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
 */
const char *__lsan_default_suppressions(void) { return "leak:argz_add_sep\n"; }

int main(void) {
  const struct CMUnitTest tests[] = {scratch_test(test_the_locale_changes_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
