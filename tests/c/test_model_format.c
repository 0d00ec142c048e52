/* Model format 1. The fixture was packed from docs/formats.md with Python's struct and zlib, not by
 * the library. It must never change: every later release has to read it. */
#include <stdlib.h>
#include <string.h>

#include "support/files.h"

static const char kFixture[] = "fixtures/format_1.model";

/* Positions in the fixture. */
enum { kVersion = 8, kLength = 12, kBody = 20, kLossName = 32, kCols = 55, kOutputs = 63 };
enum { kL1 = 83, kStatus = 107, kIndexBase = 111, kClasses = 127, kCoefficients = 199 };

static void put_number(char *out, uint64_t number, unsigned width) {
  for (unsigned at = 0; at < width; ++at) out[at] = (char)(number >> (8 * at));
}

/* Gives edited bytes a right length and checksum. */
static void reseal(char *bytes, size_t size) {
  put_number(bytes + kLength, size, 8);
  uint32_t crc = ~0U;
  for (size_t at = 0; at + 4 < size; ++at) {
    crc ^= (unsigned char)bytes[at];
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * 0xEDB88320U);
  }
  put_number(bytes + size - 4, ~crc, 4);
}

static void assert_refused(const char *bytes, size_t size, vrs_status status, const char *words) {
  /* An exact copy, so that a sanitizer sees any read past its end. */
  char *copy = memcpy(allocate((int64_t)size, 1), bytes, size);
  vrs_model *model = NULL;
  vrs_error error;
  assert_status(vrs_model_deserialize(copy, (int64_t)size, &model, &error), status, &error);
  assert_null(model);
  if (words != NULL) assert_mentions(error.message, words);
  free(copy);
}

static void assert_is_fixture(const vrs_model *model) {
  static const double coefficients[] = {1.0 / 3, -0.0, 5e-324, -2.5, 0, 1e20};
  static const double intercepts[] = {0.25, -0.5, 0.25};
  static const double classes[] = {-1, 2.5, 7};
  static const struct {
    const char *name;
    double value;
  } facts[] = {{"cols", 2},          {"outputs", 3}, {"l1", 0.125},    {"l2", 0.1},
               {"huber_delta", 1.5}, {"status", 1},  {"index_base", 0}};
  double values[6];
  assert_ok(vrs_model_coefficients(model, values, 6, NULL));
  assert_memory_equal(values, coefficients, sizeof coefficients);
  assert_ok(vrs_model_intercepts(model, values, 3, NULL));
  assert_memory_equal(values, intercepts, sizeof intercepts);
  assert_ok(vrs_model_classes(model, values, 3, NULL));
  assert_memory_equal(values, classes, sizeof classes);
  for (int k = 0; k < COUNT(facts); ++k) {
    assert_ok(vrs_model_get_real(model, facts[k].name, values, NULL));
    assert_that(values[0] == facts[k].value, "%s is %g", facts[k].name, values[0]);
  }
  const char *loss = NULL;
  assert_ok(vrs_model_get_text(model, "loss", &loss, NULL));
  assert_string_equal(loss, "multinomial");
}

static void test_fixture_loads_and_is_written_back_exactly(void **state) {
  const FileBytes *fixture = *state;
  vrs_model *model = NULL;
  vrs_error error;
  assert_status(vrs_model_load(kFixture, &model, &error), VRS_OK, &error);
  assert_is_fixture(model);
  char bytes[512];
  int64_t size = 0;
  assert_ok(vrs_model_serialize(model, bytes, sizeof bytes, &size, NULL));
  assert_int_equal(size, fixture->size);
  assert_memory_equal(bytes, fixture->bytes, fixture->size);
  vrs_model_free(model);
}

static void test_every_cut_is_refused(void **state) {
  const FileBytes *fixture = *state;
  for (size_t size = 0; size < fixture->size; ++size) {
    describe_case("%zu bytes", size);
    assert_refused(fixture->bytes, size, VRS_ERROR_FORMAT, size == 0 ? "empty" : "cut off");
  }
  assert_refused(fixture->bytes, fixture->size + 1, VRS_ERROR_FORMAT, "more follows");
}

static void test_every_flipped_bit_is_refused(void **state) {
  const FileBytes *fixture = *state;
  unsigned char *bytes = (unsigned char *)fixture->bytes;
  for (size_t bit = 0; bit < 8 * fixture->size; ++bit) {
    describe_case("bit %zu", bit);
    bytes[bit / 8] ^= 1U << (bit % 8);
    assert_refused(fixture->bytes, fixture->size, VRS_ERROR_FORMAT, "model");
    bytes[bit / 8] ^= 1U << (bit % 8);
  }
}

static void test_nonsense_with_a_right_checksum_is_refused(void **state) {
  const FileBytes *fixture = *state;
  const uint64_t nan_bits = 0x7FF8000000000000;
  const uint64_t minus_one_bits = 0xBFF0000000000000;
  const struct {
    int position;
    unsigned width;
    uint64_t number;
  } edits[] = {
      {kVersion, 4, 0},
      {kBody, 1, 'X'},
      {kBody, 1, 'l'},
      {kBody + 4, 8, UINT64_MAX},
      {kLossName, 1, 'x'},
      {kLossName, 1, 0},
      {kCols, 8, 3},
      {kCols, 8, UINT64_MAX},
      {kCols, 8, 1ULL << 62U},
      {kOutputs, 8, 0},
      {kOutputs, 8, (1ULL << 63U) + 3},
      {kL1, 8, nan_bits},
      {kL1, 8, minus_one_bits},
      {kStatus, 4, UINT32_MAX},
      {kIndexBase, 4, 2},
      {kClasses + 8, 8, minus_one_bits},
      {kCoefficients, 8, nan_bits},
  };
  char bytes[512];
  for (int k = 0; k < COUNT(edits); ++k) {
    describe_case("edit %d", k);
    memcpy(bytes, fixture->bytes, fixture->size);
    put_number(bytes + edits[k].position, edits[k].number, edits[k].width);
    reseal(bytes, fixture->size);
    assert_refused(bytes, fixture->size, VRS_ERROR_FORMAT, NULL);
  }
  for (size_t size = kBody + 4; size < fixture->size; ++size) {
    describe_case("sealed at %zu bytes", size);
    memcpy(bytes, fixture->bytes, size);
    reseal(bytes, size);
    assert_refused(bytes, size, VRS_ERROR_FORMAT, "section");
  }
}

static void test_later_releases_can_extend_the_format(void **state) {
  const FileBytes *fixture = *state;
  static const char extra[] = "note\2\0\0\0\0\0\0\0hi";
  const size_t size = fixture->size + sizeof extra - 1;
  char bytes[512];
  memcpy(bytes, fixture->bytes, kBody);
  memcpy(bytes + kBody, extra, sizeof extra);
  memcpy(bytes + kBody + sizeof extra - 1, fixture->bytes + kBody, fixture->size - kBody);
  reseal(bytes, size);
  vrs_model *model = NULL;
  assert_ok(vrs_model_deserialize(bytes, (int64_t)size, &model, NULL));
  assert_is_fixture(model);
  vrs_model_free(model);

  bytes[kVersion] = 2;
  reseal(bytes, size);
  assert_refused(bytes, size, VRS_ERROR_UNSUPPORTED, "format 2|newer");
}

static int read_fixture(void **state) {
  FileBytes *fixture = allocate(1, sizeof *fixture);
  *fixture = read_whole_file(kFixture);
  *state = fixture;
  return 0;
}

static int free_fixture(void **state) {
  FileBytes *fixture = *state;
  free(fixture->bytes);
  free(fixture);
  return 0;
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_fixture_loads_and_is_written_back_exactly),
      cmocka_unit_test(test_every_cut_is_refused),
      cmocka_unit_test(test_every_flipped_bit_is_refused),
      cmocka_unit_test(test_nonsense_with_a_right_checksum_is_refused),
      cmocka_unit_test(test_later_releases_can_extend_the_format),
  };
  return cmocka_run_group_tests(tests, read_fixture, free_fixture);
}
