/* A fit that lacks memory says how much it wanted and which size is to blame, and fills none
 * first. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "support/caps.h"
#include "support/files.h"
#include "support/fit.h"

static const int64_t megabyte = 1 << 20;

typedef struct {
  vrs_data *data;
  const char *loss;
  const char *size; /* as the message must give it */
  const char *unit;
  int64_t spare_bytes;
  int64_t model_bytes; /* if the fit may succeed */
} Case;

static double largest_number_in(const char *text) {
  double largest = 0;
  for (char *end = NULL; (text = strpbrk(text, "0123456789")); text = end) {
    const double number = strtod(text, &end);
    if (number > largest) largest = number;
  }
  return largest;
}

/* Whatever grows with a size takes several bytes for each. */
static bool explains(const char *message, const Case *expected) {
  return strstr(message, "bytes") && strstr(message, expected->size) &&
         strstr(message, expected->unit) &&
         largest_number_in(message) >= 4 * strtod(expected->size, NULL);
}

static int64_t peak_bytes(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? (int64_t)usage.ru_maxrss * 1024 : 0;
}

static int fit_capped(const void *argument) {
  const Case *expected = argument;
  vrs_options *options = options_from("loss=%s max_passes=20", expected->loss);
  if (cap_resources(expected->spare_bytes) != 0) return 2;
  const int64_t before = peak_bytes();
  vrs_model *model = NULL;
  vrs_error error;
  const vrs_status status = vrs_fit(expected->data, options, &model, NULL, &error);
  const int64_t touched = peak_bytes() - before - (status >= 0 ? expected->model_bytes : 0);
  const bool explained = status == VRS_ERROR_MEMORY && explains(error.message, expected);
  if (touched < 256 * megabyte && (explained || (status >= 0 && expected->model_bytes))) return 0;
  (void)fprintf(stderr, "%s after touching %lld bytes: %s\n", vrs_status_name(status),
                (long long)touched, error.message);
  return 1;
}

/* qemu-user accepts a cap and ignores it. */
static int allocate_past_a_cap(const void *unused) {
  (void)unused;
  if (cap_resources(16 * megabyte) != 0) return 1;
  void *volatile block = malloc((size_t)(256 * megabyte));
  return block != NULL;
}

static void expect_explained_under_a_cap(const Case *expected) {
  assert_int_equal(run_in_child_process(fit_capped, expected), 0);
}

static bool caps_work(void) {
#ifdef __SANITIZE_ADDRESS__
  (void)allocate_past_a_cap;
  return false; /* its operator new aborts where it should throw */
#else
  return run_in_child_process(allocate_past_a_cap, NULL) == 0;
#endif
}

/* Under max_memory, and under the system's limit where that can be tested. Frees the data. */
static void expect_explained(Case expected) {
  vrs_options *options =
      options_from("loss=%s max_memory=%lld", expected.loss, (long long)expected.spare_bytes);
  Fit fit = fit_data(expected.data, options);
  assert_status(fit.status, VRS_ERROR_MEMORY, &fit.error);
  assert_that(explains(fit.error.message, &expected), "\"%s\" does not give the bytes and %s %s",
              fit.error.message, expected.size, expected.unit);
  vrs_options_free(options);
  if (caps_work()) expect_explained_under_a_cap(&expected);
  vrs_data_free(expected.data);
}

static vrs_data *three_very_wide_rows(void) {
  return data_from_text("1 1:1 200000000:1\n0 1:2\n1 2:1\n", 1);
}

static vrs_data *empty_rows(int rows, int classes) {
  char *text = allocate(rows, 8);
  char *end = text;
  for (int i = 0; i < rows; ++i) end += snprintf(end, 8, "%d\n", i % classes);
  memcpy(end - 1, " 1:1\n", 6);
  vrs_data *data = data_from_text(text, 1);
  free(text);
  return data;
}

TEST(too_many_columns) {
  /* Only max_memory counts the empty columns; the fit itself needs room for three. */
  expect_explained(
      (Case){three_very_wide_rows(), "logistic", "200000000", "columns", 128 * megabyte, 24});
}

TEST(too_many_rows) {
  expect_explained((Case){empty_rows(2000000, 2), "logistic", "2000000", "rows", 8 * megabyte, 0});
}

TEST(too_many_classes) {
  expect_explained(
      (Case){empty_rows(12000, 9000), "multinomial", "9000", "classes", 128 * megabyte, 0});
}

/* Room for one or two vectors of 1.6 GB, which a fit could fill before it finds no more. */
TEST(nothing_is_filled_in_vain) {
  if (!caps_work()) skip();
  Case expected = {three_very_wide_rows(), "logistic", "200000000", "columns", 0, 1600000000};
  for (int vectors = 1; vectors <= 2; ++vectors) {
    expected.spare_bytes = vectors * expected.model_bytes + 400 * megabyte;
    expect_explained_under_a_cap(&expected);
  }
  vrs_data_free(expected.data);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(too_many_columns),
      cmocka_unit_test(too_many_rows),
      cmocka_unit_test(too_many_classes),
      cmocka_unit_test(nothing_is_filled_in_vain),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
