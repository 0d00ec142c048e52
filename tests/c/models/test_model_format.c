/* The model formats. The fixtures were packed from docs/reference/formats.md with Python's struct
 * and zlib, not by the library. They must never change: every later release has to read them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "support/files.h"
#include "support/fit.h"
#include "support/table.h"

static const char kFixture[] = "fixtures/format_1.model";
static const char kNamedFixture[] = "fixtures/format_2.model";
static const char kCoxFixture[] = "fixtures/format_2_cox.model";

/* Positions in the fixture of format 1. */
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

static vrs_model *load(const char *path) {
  vrs_model *model = NULL;
  vrs_error error;
  assert_status(vrs_model_load(path, &model, &error), VRS_OK, &error);
  return model;
}

TEST(test_format_1_loads) {
  vrs_model *model = load(kFixture);
  assert_is_fixture(model);
  vrs_model_free(model);
}

TEST(test_format_2_loads) {
  static const double coefficients[] = {-2.5, 0, 0, 1.0 / 3, 0};
  vrs_model *model = load(kNamedFixture);
  double values[5];
  assert_ok(vrs_model_coefficients(model, values, 5, NULL));
  assert_memory_equal(values, coefficients, sizeof coefficients);
  assert_string_equal(model_names(model, "coefficients"),
                      "price city=Oslo city=Zürich size=9 size=10");
  assert_string_equal(model_names(model, "classes"), "no yes");
  vrs_table *table = table_from("shift: 10; size: 9; city: Bern; price: 2", "");
  vrs_data *data = NULL;
  assert_ok(vrs_data_for_model(table, model, 0, &data, NULL));
  assert_ok(vrs_predict(model, data, VRS_PREDICT_MARGIN, values, 1, NULL));
  assert_near(values[0], 0.25 - 5 + 1.0 / 3 + 10, 1e-14);
  vrs_data_free(data);
  vrs_table_free(table);
  vrs_model_free(model);
}

TEST(test_a_cox_model_of_format_2_loads) {
  vrs_model *model = load(kCoxFixture);
  const char *ties = NULL;
  double values[4];
  assert_ok(vrs_model_get_text(model, "ties", &ties, NULL));
  assert_string_equal(ties, "breslow");
  assert_ok(vrs_model_get_real(model, "tweedie_power", &values[0], NULL));
  assert_ok(vrs_model_get_real(model, "nb_size", &values[1], NULL));
  assert_ok(vrs_model_get_real(model, "hazard_steps", &values[2], NULL));
  assert_true(values[0] == 1.25 && values[1] == 3 && values[2] == 3);
  vrs_table *table = table_from("sex: m f; age: 0 2", "");
  vrs_data *data = NULL;
  assert_ok(vrs_data_for_model(table, model, 0, &data, NULL));
  assert_ok(vrs_predict_survival(model, data, (double[]){2.5, 6}, 2, values, 4, NULL));
  const double expected[] = {1, exp(-exp(-2)), exp(-1), exp(-exp(1))};
  for (int k = 0; k < 4; ++k) assert_near(values[k], expected[k], 1e-15);
  vrs_data_free(data);
  vrs_table_free(table);
  vrs_model_free(model);
}

/* Overwrites the first `found` in a copy of the fixture, from `skip` bytes past its start. */
static void assert_edit_refused(const FileBytes *fixture, const char *found, size_t skip,
                                const char *put, const char *words) {
  describe_case("%s", words);
  char bytes[512];
  memcpy(bytes, fixture->bytes, fixture->size);
  size_t at = 0;
  while (memcmp(bytes + at, found, strlen(found)) != 0) assert_true(++at < fixture->size);
  for (at += skip; *put != '\0'; ++put) bytes[at++] = *put;
  reseal(bytes, fixture->size);
  assert_refused(bytes, fixture->size, VRS_ERROR_FORMAT, words);
}

static void test_impossible_columns_are_refused(void **state) {
  assert_edit_refused(*state, "VRS", 7, "\1", "'USED' is unknown");
  assert_edit_refused(*state, "USED", 12, "\3", "column 3 is out of place");
  assert_edit_refused(*state, "USED", 16, "\5", "column 5 is out of place");
  assert_edit_refused(*state, "USED", 0, "used", "2 coefficients");
  assert_edit_refused(*state, "SHAP", 12, "\6", "names for 5");
  assert_edit_refused(*state, "CLAS", 27, "\x40", "has no name");
  assert_edit_refused(*state, "Oslo", 0, "Bern", "level twice");
  assert_edit_refused(*state, "Oslo", 0, "\xFF", "not valid");
  assert_edit_refused(*state, "size", 0, "city", "'city' is out of place");
  assert_edit_refused(*state, "offset", 0, "target", "'shift' is out of place");
  assert_edit_refused(*state, "offset", 0, "x", "role");
  assert_edit_refused(*state, "offset", 6, "\1", "coding");
  assert_edit_refused(*state, "target", 6, "\2", "coding");
}

static void test_impossible_hazards_and_parameters_are_refused(void **state) {
  assert_edit_refused(*state, "breslow", 0, "B", "ties");
  assert_edit_refused(*state, "PARM", 19, "\x40", "tweedie_power");
  assert_edit_refused(*state, "PARM", 27, "\xC0", "nb_size");
  assert_edit_refused(*state, "HAZD", 12, "\1", "step 1");
  assert_edit_refused(*state, "HAZD", 30, "\xFF\xFF", "step 0");
}

static long peak_kilobytes(void) {
  struct rusage usage;
  assert_int_equal(getrusage(RUSAGE_SELF, &usage), 0);
  return usage.ru_maxrss;
}

/* In full, its coefficients would take 400 MB. */
TEST(test_a_wide_model_is_stored_and_held_sparsely) {
  const long peak_before = peak_kilobytes();
  vrs_data *data = data_from_text("1 7:1 16777216:2\n2 7:-1 4000:1\n3 4000:3 7:0.3\n", 1);
  vrs_options *options = options_from("loss=multinomial");
  vrs_model *models[2] = {NULL, NULL};
  assert_ok(vrs_fit(data, options, &models[0], NULL, NULL));
  char bytes[512];
  int64_t size = 0;
  assert_ok(vrs_model_serialize(models[0], bytes, sizeof bytes, &size, NULL));
  assert_ok(vrs_model_deserialize(bytes, size, &models[1], NULL));
  double values[2][18];
  int64_t outputs[9];
  int64_t columns[9];
  for (int k = 0; k < 2; ++k) {
    assert_status(vrs_model_nonzeros(models[k], NULL, NULL, NULL, 8, NULL), VRS_ERROR_ARGUMENT,
                  NULL);
    assert_ok(vrs_model_nonzeros(models[k], outputs, columns, values[k], 9, NULL));
    assert_ok(vrs_predict(models[k], data, VRS_PREDICT_MARGIN, values[k] + 9, 9, NULL));
    assert_true(columns[0] == 6 && columns[4] == 3999 && columns[8] == 16777215);
    assert_true(outputs[2] == 0 && outputs[3] == 1 && outputs[8] == 2);
    vrs_model_free(models[k]);
  }
  assert_memory_equal(values[0], values[1], sizeof values[0]);
  assert_true(peak_kilobytes() - peak_before < 50000);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(test_a_wide_lasso_predicts_the_same_bits_after_loading) {
  enum { kRows = 12, kWidth = 140000, kUsed = 40 };
  double *values = new_doubles((int64_t)kRows * kWidth);
  double labels[kRows];
  for (int i = 0; i < kRows; ++i) {
    labels[i] = sin(i);
    for (int j = 0; j < kUsed; ++j) values[i * kWidth + j] = sin((i + 1) * (j + 2.5));
  }
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_ROW_MAJOR,
                             .value_type = VRS_TYPE_FLOAT64,
                             .rows = kRows,
                             .cols = kWidth,
                             .values = values};
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_matrix(&matrix, labels, &data, NULL));
  vrs_options *options = options_from("loss=squared l1=0.001 method=coordinate");
  Fit fit = fit_data(data, options);
  char bytes[1024];
  int64_t size = 0;
  vrs_model *loaded = NULL;
  double margins[2][kRows];
  assert_ok(vrs_model_serialize(fit.model, bytes, sizeof bytes, &size, NULL));
  assert_ok(vrs_model_deserialize(bytes, size, &loaded, NULL));
  assert_ok(vrs_predict(fit.model, data, VRS_PREDICT_MARGIN, margins[0], kRows, NULL));
  assert_ok(vrs_predict(loaded, data, VRS_PREDICT_MARGIN, margins[1], kRows, NULL));
  assert_memory_equal(margins[0], margins[1], sizeof margins[0]);
  vrs_model_free(loaded);
  fit_free(&fit);
  vrs_options_free(options);
  vrs_data_free(data);
  free(values);
}

TEST(test_only_a_real_saving_calls_for_format_2) {
  const struct {
    int64_t cols, nonzeros;
    char version;
  } cases[] = {{500, 1, 1}, {2000, 1000, 1}, {2000, 999, 2}, {200000, 0, 2}, {200000, 50, 2}};
  for (int k = 0; k < COUNT(cases); ++k) {
    describe_case("case %d", k);
    const int64_t cols = cases[k].cols;
    double *given = new_doubles(2 * cols);
    for (int64_t j = 0; j < cases[k].nonzeros; ++j) given[2 * j] = j == 0 ? -0.0 : (double)j;
    vrs_model *model = NULL;
    assert_ok(vrs_model_create("squared", cols, 1, given, (double[]){0}, NULL, 0, &model, NULL));
    char bytes[20000];
    int64_t size = 0;
    assert_ok(vrs_model_serialize(model, bytes, sizeof bytes, &size, NULL));
    assert_int_equal(bytes[kVersion], cases[k].version);
    vrs_model_free(model);
    assert_ok(vrs_model_deserialize(bytes, size, &model, NULL));
    assert_ok(vrs_model_coefficients(model, given + cols, cols, NULL));
    assert_memory_equal(given, given + cols, cols * sizeof(double));
    vrs_model_free(model);
    free(given);
  }
}

static void test_fixture_is_written_back_exactly(void **state) {
  const FileBytes *fixture = *state;
  vrs_model *model = NULL;
  assert_ok(vrs_model_deserialize(fixture->bytes, (int64_t)fixture->size, &model, NULL));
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

  bytes[kVersion] = 3;
  reseal(bytes, size);
  assert_refused(bytes, size, VRS_ERROR_UNSUPPORTED, "format 3|newer");
}

static int read_fixture(void **state) {
  FileBytes *fixture = allocate(1, sizeof *fixture);
  *fixture = read_whole_file(*state);
  *state = fixture;
  return 0;
}

static int free_fixture(void **state) {
  FileBytes *fixture = *state;
  free(fixture->bytes);
  free(fixture);
  return 0;
}

#define test_on(path, test) \
  cmocka_unit_test_prestate_setup_teardown(test, read_fixture, free_fixture, (void *)(path))

#define tests_of_any_fixture(path)                                                               \
  test_on(path, test_fixture_is_written_back_exactly), test_on(path, test_every_cut_is_refused), \
      test_on(path, test_every_flipped_bit_is_refused)

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_format_1_loads),
      tests_of_any_fixture(kFixture),
      test_on(kFixture, test_nonsense_with_a_right_checksum_is_refused),
      test_on(kFixture, test_later_releases_can_extend_the_format),
      cmocka_unit_test(test_format_2_loads),
      tests_of_any_fixture(kNamedFixture),
      test_on(kNamedFixture, test_impossible_columns_are_refused),
      cmocka_unit_test(test_a_cox_model_of_format_2_loads),
      tests_of_any_fixture(kCoxFixture),
      test_on(kCoxFixture, test_impossible_hazards_and_parameters_are_refused),
      cmocka_unit_test(test_a_wide_model_is_stored_and_held_sparsely),
      cmocka_unit_test(test_a_wide_lasso_predicts_the_same_bits_after_loading),
      cmocka_unit_test(test_only_a_real_saving_calls_for_format_2),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
