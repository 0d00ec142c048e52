/* Input at a limit of docs/reference/limits.md is taken, and past one it is refused. Each case runs
 * in a child with little memory and time, so that a refusal which first allocates or loops would
 * fail.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/caps.h"
#include "support/files.h"

enum { kSpareBytes = 128 << 20 };

typedef struct {
  vrs_status (*action)(const char *text, vrs_error *error);
  const char *text;
  vrs_status status;
  const char *word;
} Case;

static int run_capped(const void *argument) {
  const Case *expected = argument;
  if (cap_resources(kSpareBytes) != 0) return 2;
  vrs_error error = {""};
  const vrs_status status = expected->action(expected->text, &error);
  if (status == expected->status && strstr(error.message, expected->word) != NULL) return 0;
  (void)fprintf(stderr, "%s: %s\n", vrs_status_name(status), error.message);
  return 1;
}

static void check_cases(const Case *cases, int count) {
  for (int k = 0; k < count; ++k) {
    const int status = run_in_child_process(run_capped, &cases[k]);
    assert_that(status == 0, "case %d ended with wait status %d", k, status);
  }
}

static vrs_status read_text(const char *text, vrs_error *error) {
  vrs_data *data = NULL;
  const vrs_status status =
      read_text_in_steps(text, strlen(text), SIZE_MAX, VRS_INDEX_BASE_AUTO, &data, error);
  vrs_data_free(data);
  return status;
}

static void test_columns(void **state) {
  (void)state;
  const Case cases[] = {
      {read_text, "1 268435456:1", VRS_OK, ""},
      {read_text, "1 268435455:1 0:1", VRS_OK, ""},
      {read_text, "1 268435457:1", VRS_ERROR_LIMIT, "268435456 columns"},
      {read_text, "1 0:1\n1 268435456:1", VRS_ERROR_LIMIT, "line 2"},
      {read_text, "1 268435456:1\n1 0:1", VRS_ERROR_LIMIT, "line 2"},
      {read_text, "1 4294967297:1", VRS_ERROR_LIMIT, "268435456 columns"},
      {read_text, "1 18446744073709551617:1", VRS_ERROR_LIMIT, "268435456 columns"},
  };
  check_cases(cases, COUNT(cases));
}

static int32_t repeat_forever(void *user, void *buffer, int64_t capacity, int64_t *count) {
  const char *pattern = user;
  const size_t size = *pattern == '\0' ? 1 : strlen(pattern);
  *count = (size_t)capacity < size ? capacity : capacity - capacity % (int64_t)size;
  for (int64_t at = 0; at < *count; ++at) ((char *)buffer)[at] = pattern[(size_t)at % size];
  return 0;
}

static vrs_status read_endless(const char *pattern, vrs_error *error) {
  vrs_data *data = NULL;
  return vrs_data_read_libsvm_stream(repeat_forever, (void *)pattern, 1, &data, error);
}

static char *padded_entry(size_t field_length) {
  char *text = allocate((int64_t)field_length + 3, 1);
  memset(text, '0', field_length + 2);
  text[1] = ' ';
  text[2] = '1';
  text[3] = ':';
  return text;
}

static void test_fields(void **state) {
  (void)state;
  char *longest = padded_entry(4096);
  char *too_long = padded_entry(4097);
  const Case cases[] = {
      {read_text, longest, VRS_OK, ""},
      {read_text, too_long, VRS_ERROR_LIMIT, "4096 bytes"},
      {read_endless, "7", VRS_ERROR_LIMIT, "4096 bytes"},
      {read_endless, "1,", VRS_ERROR_LIMIT, "CSV"},
      {read_endless, "", VRS_ERROR_LIMIT, "binary"},
  };
  check_cases(cases, COUNT(cases));
  free(longest);
  free(too_long);
}

static void test_a_line_may_hold_a_million_entries(void **state) {
  (void)state;
  enum { kEntries = 1000000, kEntryBytes = 12 };
  char *text = allocate(kEntries, kEntryBytes);
  char *end = text;
  *end++ = '1';
  for (int k = 1; k <= kEntries; ++k) end += snprintf(end, kEntryBytes, " %d:1", k);
  vrs_data *data = data_from_text(text, 1);
  int64_t entries = 0;
  assert_ok(vrs_data_get_int(data, "entries", &entries, NULL));
  assert_int_equal(entries, kEntries);
  vrs_data_free(data);
  free(text);
}

static vrs_status fit_classes(const char *text, vrs_error *error) {
  vrs_options *options = NULL;
  vrs_model *model = NULL;
  vrs_data *data = NULL;
  vrs_status status = read_text_in_steps(text, strlen(text), SIZE_MAX, 1, &data, error);
  if (status == VRS_OK) status = vrs_options_create(&options, error);
  if (status == VRS_OK) status = vrs_options_set(options, "loss", "multinomial", error);
  if (status == VRS_OK) status = vrs_options_set(options, "max_memory", "1e8", error);
  if (status == VRS_OK) status = vrs_fit(data, options, &model, NULL, error);
  vrs_model_free(model);
  vrs_options_free(options);
  vrs_data_free(data);
  return status;
}

static void test_classes_and_max_memory(void **state) {
  (void)state;
  enum { kRowBytes = 12 };
  char *text = allocate(VRS_MAX_CLASSES + 1, kRowBytes);
  char *end = text;
  for (int k = 0; k <= VRS_MAX_CLASSES; ++k) end += snprintf(end, kRowBytes, "%d 1:1\n", k);
  const Case cases[] = {
      {fit_classes, text, VRS_ERROR_LIMIT, "10000"},
      {fit_classes, "1 1:1\n2 2:1\n3 268435456:1\n", VRS_ERROR_MEMORY, "max_memory"},
  };
  check_cases(cases, COUNT(cases));
  free(text);
}

static vrs_status load_model(const char *path, vrs_error *error) {
  vrs_model *model = NULL;
  const vrs_status status = vrs_model_load(path, &model, error);
  vrs_model_free(model);
  return status;
}

static void test_a_model_file_cannot_ask_for_memory(void **state) {
  (void)state;
  static const char claims_a_terabyte[] = "\x89VRS\r\n\x1A\n\1\0\0\0\0\0\0\0\0\1\0\0LOSS";
  write_whole_file("boastful", claims_a_terabyte, sizeof claims_a_terabyte);
  write_whole_file("huge", "1 1:1\n", 6);
  assert_int_equal(truncate("huge", (off_t)2 * kSpareBytes), 0);
  const Case cases[] = {
      {load_model, "boastful", VRS_ERROR_FORMAT, "cut off"},
      {load_model, "huge", VRS_ERROR_FORMAT, "not a vrsolver model"},
  };
  check_cases(cases, COUNT(cases));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_columns),
      cmocka_unit_test(test_fields),
      cmocka_unit_test(test_a_line_may_hold_a_million_entries),
      cmocka_unit_test(test_classes_and_max_memory),
      scratch_test(test_a_model_file_cannot_ask_for_memory),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
