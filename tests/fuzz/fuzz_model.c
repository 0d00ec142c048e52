/* Any bytes are refused with a reason, or give a model that can be used and saved. Each input is
 * also tried with its length and checksum put right, since no mutation would get past them. */
#include "fuzz.h"

enum { kLengthPosition = 12, kFrameBytes = 24 };

static void put_number(char *out, uint64_t number, unsigned width) {
  for (unsigned at = 0; at < width; ++at) out[at] = (char)(number >> (8 * at));
}

__attribute__((no_sanitize("coverage"))) static void reseal(char *bytes, size_t size) {
  put_number(bytes + kLengthPosition, size, 8);
  uint32_t crc = ~0U;
  for (size_t at = 0; at + 4 < size; ++at) {
    crc ^= (unsigned char)bytes[at];
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * 0xEDB88320U);
  }
  put_number(bytes + size - 4, ~crc, 4);
}

static void require_predictions(const vrs_model *model) {
  static const int32_t offsets[] = {0, 2};
  static const int32_t indices[] = {0, 5};
  static const double values[] = {1, -2};
  static double out[VRS_MAX_CLASSES];
  vrs_data *row = NULL;
  require(vrs_data_from_csr(1, 6, offsets, indices, values, NULL, &row, NULL) == VRS_OK);
  for (int32_t kind = VRS_PREDICT_MARGIN; kind <= VRS_PREDICT_RESPONSE; ++kind) {
    const vrs_status status = vrs_predict(model, row, kind, out, VRS_MAX_CLASSES, NULL);
    require(status == VRS_OK || status == VRS_ERROR_UNSUPPORTED);
  }
  vrs_data_free(row);
}

/* Its names can be read, and looked up in a table of ones. */
static void require_names(const vrs_model *model) {
  int64_t columns = 0;
  int64_t cols = 0;
  int64_t count = 0;
  require(vrs_model_get_int(model, "table_columns", &columns, NULL) == VRS_OK);
  if (columns == 0) return;
  require(vrs_model_get_int(model, "cols", &cols, NULL) == VRS_OK);
  require(vrs_model_names(model, "classes", NULL, 0, &count, NULL) == VRS_OK);
  require(vrs_model_names(model, "coefficients", NULL, 0, &count, NULL) == VRS_OK && count == cols);
  vrs_table *table = NULL;
  vrs_data *data = NULL;
  require(vrs_table_create(0, &table, NULL) == VRS_OK);
  for (int64_t k = 0; k < columns; ++k) {
    vrs_column_info info = {.size = sizeof info};
    require(vrs_model_column(model, k, &info, NULL) == VRS_OK && is_utf8(info.name));
    require(vrs_table_append_numbers(table, info.name, (double[]){1}, 1, NULL) == VRS_OK);
  }
  vrs_error error;
  require_explained(vrs_data_for_model(table, model, VRS_TABLE_LABELS, &data, &error), &error);
  vrs_data_free(data);
  vrs_table_free(table);
}

/* For free(). */
static char *save(const vrs_model *model, int64_t *size) {
  require(vrs_model_serialize(model, NULL, 0, size, NULL) == VRS_OK);
  char *saved = malloc((size_t)*size);
  require(saved != NULL && vrs_model_serialize(model, saved, *size, size, NULL) == VRS_OK);
  return saved;
}

/* The writer chooses the version and the sections, so only its own bytes must come back exactly. */
static void require_round_trip(const vrs_model *model) {
  int64_t sizes[2];
  vrs_model *again = NULL;
  char *first = save(model, &sizes[0]);
  require(vrs_model_deserialize(first, sizes[0], &again, NULL) == VRS_OK);
  char *second = save(again, &sizes[1]);
  require(sizes[0] == sizes[1] && memcmp(first, second, (size_t)sizes[0]) == 0);
  vrs_model_free(again);
  free(first);
  free(second);
}

static void load(const char *bytes, size_t size) {
  vrs_model *model = NULL;
  vrs_error error;
  const vrs_status status = vrs_model_deserialize(bytes, (int64_t)size, &model, &error);
  require_explained(status, &error);
  if (status == VRS_OK) {
    require_predictions(model);
    require_names(model);
    require_round_trip(model);
  } else {
    require(model == NULL && (status == VRS_ERROR_FORMAT || status == VRS_ERROR_UNSUPPORTED));
  }
  vrs_model_free(model);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  char *copy = exact_copy(bytes, size);
  load(copy, size);
  if (size >= kFrameBytes) {
    reseal(copy, size);
    load(copy, size);
  }
  free(copy);
  return 0;
}
