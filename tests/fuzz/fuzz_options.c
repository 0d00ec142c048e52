/* Any text, as an option's name or as the value of each option, is refused with a reason or lies
 * within what the options table states. */
#include "fuzz.h"

static int is_choice(const char *choices, const char *text) {
  for (const char *word = choices;; ++word) {
    const size_t size = strcspn(word, ",");
    if (size == strlen(text) && strncmp(word, text, size) == 0) return 1;
    word += size;
    if (*word == '\0') return 0;
  }
}

static void require_within_table(const vrs_option_info *info, const char *text) {
  if (info->type == VRS_OPTION_CHOICE) require(is_choice(info->choices, text));
  if (info->type != VRS_OPTION_REAL && info->type != VRS_OPTION_INTEGER) return;
  if (strcmp(text, "none") == 0) return;
  char *end = NULL;
  const double value = strtod(text, &end);
  require(end != text && value <= info->maximum);
  require(info->excludes_minimum ? value > info->minimum : value >= info->minimum);
}

static int accepts(vrs_status status, const vrs_error *error) {
  require_explained(status, error);
  require(status == VRS_OK || status == VRS_ERROR_OPTION);
  return status == VRS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  char *text = strndup((const char *)bytes, size);
  double real = 0;
  int64_t integer = 0;
  if (size >= sizeof real) {
    memcpy(&real, bytes, sizeof real);
    memcpy(&integer, bytes, sizeof integer);
  }
  vrs_options *options = NULL;
  vrs_error error;
  require(text != NULL && vrs_options_create(&options, NULL) == VRS_OK);
  accepts(vrs_options_set(options, text, "1", &error), &error);
  for (int64_t index = 0; index < vrs_option_count(); ++index) {
    vrs_option_info info = {.size = sizeof info};
    require(vrs_option_describe(index, &info, NULL) == VRS_OK);
    if (accepts(vrs_options_set(options, info.name, text, &error), &error)) {
      require_within_table(&info, text);
    }
    if (size != sizeof real) continue;
    if (accepts(vrs_options_set_real(options, info.name, real, &error), &error)) {
      require(real >= info.minimum && real <= info.maximum);
    }
    if (accepts(vrs_options_set_int(options, info.name, integer, &error), &error)) {
      require((double)integer >= info.minimum && (double)integer <= info.maximum);
    }
  }
  vrs_options_free(options);
  free(text);
  return 0;
}
