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

/* Only optional sections may be dropped on the way. */
static void require_round_trip(const vrs_model *model, const char *bytes, size_t size) {
  char *saved = exact_copy(bytes, size);
  int64_t saved_size = 0;
  require(vrs_model_serialize(model, saved, (int64_t)size, &saved_size, NULL) == VRS_OK);
  require((size_t)saved_size < size || memcmp(saved, bytes, size) == 0);
  vrs_model *again = NULL;
  require(vrs_model_deserialize(saved, saved_size, &again, NULL) == VRS_OK);
  vrs_model_free(again);
  free(saved);
}

static void load(const char *bytes, size_t size) {
  vrs_model *model = NULL;
  vrs_error error;
  const vrs_status status = vrs_model_deserialize(bytes, (int64_t)size, &model, &error);
  require_explained(status, &error);
  if (status == VRS_OK) {
    require_predictions(model);
    require_round_trip(model, bytes, size);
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
