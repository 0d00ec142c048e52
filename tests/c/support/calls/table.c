#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L /* for strtok_r() */
#endif

#include "table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fit.h"

enum { TEXT_BYTES = 1024, MOST_VALUES = 64 };

static char shown[TEXT_BYTES];

static vrs_status append_column(vrs_table *table, char *text, vrs_error *error) {
  char *rest = NULL;
  const char *name = strtok_r(text, ": ", &rest);
  const bool numeric = strchr("0123456789+-", rest[strspn(rest, " NA")]) != NULL;
  const char *texts[MOST_VALUES];
  double numbers[MOST_VALUES];
  int count = 0;
  for (const char *word; (word = strtok_r(NULL, " ", &rest)) != NULL; ++count) {
    const bool missing = strcmp(word, "NA") == 0;
    texts[count] = missing ? NULL : word + (*word == '\'');
    numbers[count] = missing ? NAN : strtod(word, NULL);
  }
  return numeric ? vrs_table_append_numbers(table, name, numbers, count, error)
                 : vrs_table_append_texts(table, name, texts, NULL, count, error);
}

vrs_status append_text_columns(vrs_table *table, const char *text, vrs_error *error) {
  char copy[TEXT_BYTES];
  char *rest = NULL;
  (void)snprintf(copy, sizeof copy, "%s", text);
  vrs_status status = VRS_OK;
  for (char *part = strtok_r(copy, ";", &rest); part && status == VRS_OK;
       part = strtok_r(NULL, ";", &rest))
    status = append_column(table, part, error);
  return status;
}

vrs_table *table_from(const char *text, const char *roles) {
  vrs_table *table = NULL;
  vrs_error error;
  assert_ok(vrs_table_create(0, &table, NULL));
  assert_status(append_text_columns(table, text, &error), VRS_OK, &error);
  char name[64];
  char role[64];
  for (int used = 0; sscanf(roles, " %63[^=]=%63s%n", name, role, &used) == 2; roles += used)
    assert_status(vrs_table_declare(table, name, role, &error), VRS_OK, &error);
  return table;
}

vrs_data *encode_table(const vrs_table *table, const char *settings, int32_t flags) {
  vrs_options *options = options_from("%s", settings);
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(vrs_data_from_table(table, options, flags, &data, &error), VRS_OK, &error);
  vrs_options_free(options);
  return data;
}

vrs_model *fit_table(const vrs_table *table, const char *settings) {
  vrs_options *options = options_from("%s", settings);
  vrs_data *data = encode_table(table, settings, 0);
  vrs_model *model = NULL;
  vrs_error error;
  assert_status(vrs_fit(data, options, &model, NULL, &error), VRS_OK, &error);
  vrs_options_free(options);
  vrs_data_free(data);
  return model;
}

int64_t table_int(const vrs_table *table, const char *name) {
  int64_t value = 0;
  assert_ok(vrs_table_get_int(table, name, &value, NULL));
  return value;
}

int64_t data_int(const vrs_data *data, const char *name) {
  int64_t value = 0;
  assert_ok(vrs_data_get_int(data, name, &value, NULL));
  return value;
}

vrs_column_info data_column(const vrs_data *data, int64_t index) {
  vrs_column_info info = {.size = sizeof info};
  assert_ok(vrs_data_column(data, index, &info, NULL));
  return info;
}

static void show(const char *separator, const char *word) {
  const size_t used = strlen(shown);
  (void)snprintf(shown + used, sizeof shown - used, "%s%s", used > 0 ? separator : "", word);
}

static const char *joined(const char *const *names, int64_t count) {
  shown[0] = '\0';
  for (int64_t k = 0; k < count; ++k) show(" ", names[k] ? names[k] : "-");
  return shown;
}

const char *data_names(const vrs_data *data, const char *list) {
  const char *names[MOST_VALUES];
  int64_t count = 0;
  assert_ok(vrs_data_names(data, list, names, MOST_VALUES, &count, NULL));
  return joined(names, count);
}

const char *model_names(const vrs_model *model, const char *list) {
  const char *names[MOST_VALUES];
  int64_t count = 0;
  assert_ok(vrs_model_names(model, list, names, MOST_VALUES, &count, NULL));
  return joined(names, count);
}

const char *matrix_text(const vrs_data *data) {
  vrs_matrix matrix = {.size = sizeof matrix};
  assert_ok(vrs_data_matrix(data, &matrix, NULL));
  const double *values = matrix.values;
  const int64_t *starts = matrix.offsets;
  const int32_t *indices = matrix.indices;
  shown[0] = '\0';
  for (int64_t i = 0, entry = 0; i < matrix.rows; ++i) {
    for (int64_t j = 0; j < matrix.cols; ++j) {
      const bool stored = !starts || (entry < starts[i + 1] && indices[entry] == j);
      char word[32];
      (void)snprintf(word, sizeof word, "%g", stored ? values[entry++] : 0);
      show(j == 0 ? "; " : " ", word);
    }
  }
  return shown;
}
