/* Any run of appends and declarations is refused with a reason, or gives data that accounts for
 * every row, and whose model finds the same matrix in the same table after being saved. */
#include <math.h>

#include "fuzz.h"

enum { kMostRows = 8 };

typedef struct {
  const uint8_t *at;
  size_t left;
} Input;

static unsigned next(Input *in, unsigned choices) {
  if (in->left == 0) return 0;
  --in->left;
  return *in->at++ % choices;
}

#define PICK(in, list) (list)[next(in, sizeof(list) / sizeof((list)[0]))]

static const char *const kNames[] = {"a", "b", "c", "d", ""};
static const char *const kRoles[] = {"feature", "dropped", "categorical", "target",
                                     "weight",  "offset",  "exposure",    "failures",
                                     "event",   "stratum", "fold",        "cluster"};
static const char *const kTexts[] = {"x", "y", NULL, "", "1", "01", "1.0", "-0", "nan", "\xFF"};
static const double kNumbers[] = {0, 1, 2, 0.5, -0.0, -1, NAN, 1e16, 1e31, INFINITY};

static int64_t rows_of(const vrs_table *table) {
  int64_t rows = 0;
  require(vrs_table_get_int(table, "rows", &rows, NULL) == VRS_OK);
  return rows;
}

static vrs_status change(vrs_table *table, Input *in, int64_t count, vrs_error *error) {
  const char *name = PICK(in, kNames);
  double numbers[kMostRows];
  const char *texts[kMostRows];
  int32_t codes[kMostRows];
  switch (next(in, 5)) {
    case 0:
      for (int i = 0; i < count; ++i) numbers[i] = PICK(in, kNumbers);
      return vrs_table_append_numbers(table, name, numbers, count, error);
    case 1:
      for (int i = 0; i < count; ++i) texts[i] = PICK(in, kTexts);
      return vrs_table_append_texts(table, name, texts, NULL, count, error);
    case 2:
      for (int i = 0; i < count; ++i) codes[i] = (int32_t)next(in, 9) - 1;
      return vrs_table_append_codes(table, name, codes, count, kTexts, 7, error);
    case 3:
      return vrs_table_declare(table, name, PICK(in, kRoles), error);
    default:
      return vrs_table_clear(table, error);
  }
}

static int64_t data_integer(const vrs_data *data, const char *name) {
  int64_t value = 0;
  require(vrs_data_get_int(data, name, &value, NULL) == VRS_OK);
  return value;
}

static void require_same_encoding(const vrs_table *table, const vrs_data *data,
                                  const vrs_model *fitted) {
  static char bytes[1 << 16];
  int64_t size = 0;
  vrs_model *model = NULL;
  vrs_data *again = NULL;
  require(vrs_model_serialize(fitted, bytes, sizeof bytes, &size, NULL) == VRS_OK);
  require(vrs_model_deserialize(bytes, size, &model, NULL) == VRS_OK);
  require(vrs_data_for_model(table, model, VRS_TABLE_LABELS, &again, NULL) == VRS_OK);
  require(data_integer(again, "unseen_rows") == 0);
  require(data_integer(again, "rows") == data_integer(data, "rows"));
  require(data_integer(again, "entries") == data_integer(data, "entries"));
  vrs_data_free(again);
  vrs_model_free(model);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  Input in = {bytes, size};
  vrs_table *table = NULL;
  vrs_options *options = NULL;
  vrs_error error;
  require(vrs_table_create((int32_t)next(&in, 2), &table, NULL) == VRS_OK);
  require(vrs_options_create(&options, NULL) == VRS_OK);
  require(vrs_options_set(options, "loss", next(&in, 2) ? "squared" : "logistic", NULL) == VRS_OK);
  require(vrs_options_set_int(options, "max_passes", 1, NULL) == VRS_OK);
  const int32_t flags = (int32_t)next(&in, VRS_TABLE_LABELS);
  const int64_t count = next(&in, kMostRows + 1);
  while (in.left > 0) {
    const int64_t rows = rows_of(table);
    const vrs_status status = change(table, &in, count, &error);
    require_explained(status, &error);
    require(status == VRS_OK || (status == VRS_ERROR_DATA && rows_of(table) == rows));
  }
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  const vrs_status status = vrs_data_from_table(table, options, flags, &data, &error);
  require_explained(status, &error);
  require(status == VRS_OK || status == VRS_ERROR_DATA);
  if (status == VRS_OK) {
    require(data_integer(data, "rows") + data_integer(data, "dropped_rows") == rows_of(table));
    if (vrs_fit(data, options, &model, NULL, NULL) >= 0) require_same_encoding(table, data, model);
  }
  vrs_model_free(model);
  vrs_data_free(data);
  vrs_options_free(options);
  vrs_table_free(table);
  return 0;
}
