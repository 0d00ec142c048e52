/* LIBSVM text: every ordinary spelling reads as the clean file, and all else names its cause. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/files.h"

#define AUTO VRS_INDEX_BASE_AUTO
#define BOM "\xEF\xBB\xBF"
#define ZERO_BASED "# Column indices are zero-based"

static const char kClean[] = "1 1:0.5 3:1000\n-1\n2.5 2:-0.125 4:1\n";

static int64_t data_int(const vrs_data *data, const char *name) {
  int64_t value = 0;
  assert_ok(vrs_data_get_int(data, name, &value, NULL));
  return value;
}

static vrs_matrix matrix_of(const vrs_data *data) {
  vrs_matrix matrix = {.size = sizeof matrix};
  assert_ok(vrs_data_matrix(data, &matrix, NULL));
  return matrix;
}

static void assert_is_clean_data(const vrs_data *data) {
  static const int64_t offsets[] = {0, 2, 2, 4};
  static const int32_t indices[] = {0, 2, 1, 3};
  static const double values[] = {0.5, 1000, -0.125, 1};
  static const double labels[] = {1, -1, 2.5};
  const vrs_matrix matrix = matrix_of(data);
  assert_that(matrix.rows == 3 && matrix.cols == 4, "the shape is wrong");
  assert_memory_equal(matrix.offsets, offsets, sizeof offsets);
  assert_memory_equal(matrix.indices, indices, sizeof indices);
  assert_memory_equal(matrix.values, values, sizeof values);
  double found[3];
  assert_ok(vrs_data_labels(data, found, 3, NULL));
  assert_memory_equal(found, labels, sizeof labels);
}

static void assert_reads_clean(const void *text, size_t size) {
  static const size_t steps[] = {1, 7, SIZE_MAX};
  for (int k = 0; k < COUNT(steps); ++k) {
    vrs_data *data = NULL;
    vrs_error error;
    assert_status(read_text_in_steps(text, size, steps[k], AUTO, &data, &error), VRS_OK, &error);
    assert_is_clean_data(data);
    vrs_data_free(data);
  }
}

static void assert_refused(const char *text, size_t size, vrs_status status, const char *words) {
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(read_text_in_steps(text, size, SIZE_MAX, AUTO, &data, &error), status, &error);
  assert_null(data);
  assert_mentions(error.message, words);
}

static void test_ordinary_spellings_read_as_the_clean_file(void **state) {
  (void)state;
  static const char *const texts[] = {
      kClean,
      "1 1:0.5 3:1000\r\n-1\r\n2.5 2:-0.125 4:1\r\n",
      "1 1:0.5 3:1000\r-1\r2.5 2:-0.125 4:1\r",
      "1 1:0.5 3:1000\r\r\n-1\n2.5 2:-0.125 4:1\r\n\x1A",
      "1 1:0.5 3:1000\n-1\n2.5 2:-0.125 4:1",
      (BOM "1 1:0.5 3:1000\n-1\n" BOM "2.5 2:-0.125 4:1\n"),
      (BOM "# heading\n1 1:0.5 3:1000\n-1\n2.5 2:-0.125 4:1\n"),
      "1\t1:0.5\t3:1000\n-1\t\n2.5\t2:-0.125\t4:1\n",
      "  1  1:0.5   3:1000 \n-1 \n 2.5 2:-0.125 4:1  \n",
      "\n\n1 1:0.5 3:1000\n \t\n-1\n\n2.5 2:-0.125 4:1\n\n\n",
      "+1 1:+.5 3:1E3\n-1.0\n25e-1 02:-1.25e-01 4:1.\n",
      "1 1:0.500000000000000000000000 3:0000000000000000001000\n-1\n2.5 2:-.125 0000000004:1\n",
      "# a, b; caf\xE9\n1 1:0.5 3:1000 # 9:9\n-1#x\n2.5 2:-0.125 4:1#",
      "1 qid:9000000000 1:0.5 3:1000\n-1 qid:1\n2.5 qid:99999999999999999999999 2:-0.125 4:1\n",
      "1 3:1000 1:0.5\n-1\n2.5 4:0.25 2:-0.125 4:0.75\n",
      "1 0:0.5 2:1000\n-1\n2.5 1:-0.125 3:1\n",
  };
  for (int k = 0; k < COUNT(texts); ++k) {
    describe_case("text %d", k);
    assert_reads_clean(texts[k], strlen(texts[k]));
  }
}

/* Writes `code` as one unit of UTF-16 or UTF-32, and returns the end. */
static char *put_unit(char *out, unsigned code, int width, int big_endian) {
  for (int at = 0; at < width; ++at) {
    out[big_endian ? width - 1 - at : at] = (char)(code >> (8U * (unsigned)at));
  }
  return out + width;
}

static void test_utf16_and_utf32(void **state) {
  (void)state;
  enum { kCommentLength = 70000 }; /* longer than a block */
  char *text = allocate(kCommentLength + 100, 4);
  for (int form = 0; form < 8; ++form) {
    const int width = form % 2 == 0 ? 2 : 4;
    const int big_endian = form / 2 % 2;
    describe_case("width %d, big-endian %d, mark %d", width, big_endian, form / 4);
    char *end = form / 4 ? put_unit(text, 0xFEFF, width, big_endian) : text;
    end = put_unit(end, '#', width, big_endian);
    /* Both bytes of this character are line breaks on their own. */
    for (int k = 0; k < kCommentLength; ++k) end = put_unit(end, 0x0A0D, width, big_endian);
    end = put_unit(end, '\n', width, big_endian);
    for (const char *at = kClean; *at != '\0'; ++at) end = put_unit(end, *at, width, big_endian);
    assert_reads_clean(text, (size_t)(end - text));
    assert_refused(text, (size_t)(end - text) - 1, VRS_ERROR_FORMAT, "line 4|cut-off");
  }
  free(text);
}

/* The reader takes 64 KiB at a time: let that edge fall on every byte of a text. */
static void test_block_edge_falls_anywhere(void **state) {
  (void)state;
  enum { kBlock = 65536 };
  static const char rows[] = "1 qid:3 1:0.5 3:1e3 #a b\r\n-1\r#c\n2.5 2:-0.125 4:1\r\n";
  char *text = allocate(kBlock + sizeof rows + 1, 1);
  for (size_t before = 0; before <= sizeof rows; ++before) {
    describe_case("%zu bytes before the edge", before);
    const size_t size = kBlock - before + strlen(rows);
    memset(text, ' ', kBlock);
    memcpy(text + kBlock - before, rows, sizeof rows);
    assert_reads_clean(text, size);
    text[size] = 'x';
    assert_refused(text, size + 1, VRS_ERROR_FORMAT, "line 5:");
  }
  free(text);
}

static void assert_reads_as_strtod(const char *number) {
  char text[128];
  (void)snprintf(text, sizeof text, "%s 1:%s", number, number);
  vrs_data *data = data_from_text(text, 1);
  const double expected = strtod(number, NULL);
  const double value = *(const double *)matrix_of(data).values;
  double label = 0;
  assert_ok(vrs_data_labels(data, &label, 1, NULL));
  assert_that(value == expected && label == expected, "%s reads as %a and %a", number, value,
              label);
  vrs_data_free(data);
}

static void test_numbers_are_correctly_rounded(void **state) {
  (void)state;
  static const char *const edges[] = {"9007199254740993",
                                      "999999999999999",
                                      ".000000000000001",
                                      "4.9e-324",
                                      "2.2250738585072011e-308",
                                      "1e-400",
                                      "-1e-400",
                                      "1e-99999999999999999999",
                                      "0e999",
                                      "1e23",
                                      "1e30",
                                      "18446744073709551617"};
  for (int k = 0; k < COUNT(edges); ++k) assert_reads_as_strtod(edges[k]);
  for (int k = 1; k <= 4000; ++k) {
    char number[48];
    const double value = sin(k) * pow(10, k % 13 - 6);
    (void)snprintf(number, sizeof number, k % 3 == 0 ? "%.*e" : "%.*f", k % 19, value);
    assert_reads_as_strtod(number);
  }
}

static void test_faults_name_line_and_cause(void **state) {
  (void)state;
  static const struct {
    const char *text;
    vrs_status status;
    const char *words;
  } cases[] = {
      {"1 1:1\n1 3:0,5\n", VRS_ERROR_FORMAT, "line 2|'3:0,5'|decimal comma"},
      {"1 1:1\r\n\r\n0,5 3:1\r\n", VRS_ERROR_FORMAT, "line 3|'0,5'|decimal comma"},
      {"1 1:1\r1,2 3:1\r", VRS_ERROR_FORMAT, "line 2|'1,2'|multi-label"},
      {"1 2 3:1\n", VRS_ERROR_FORMAT, "line 1|'2'|multi-label"},
      {"1,0.5,3\n", VRS_ERROR_FORMAT, "line 1|CSV"},
      {"y;a;b\n1;2;3\n", VRS_ERROR_FORMAT, "line 1|CSV"},
      {"1, 0.5, 3\n", VRS_ERROR_FORMAT, "line 1|CSV"},
      {"1\t0.5\t3\n", VRS_ERROR_FORMAT, "line 1|dense table"},
      {"1,1:0.5,2:3\n", VRS_ERROR_FORMAT, "line 1|CSV"},
      {"1 1:0.5, 2:3\n", VRS_ERROR_FORMAT, "line 1|separate entries with spaces"},
      {"1 1:1\n1 1:1 3:", VRS_ERROR_FORMAT, "line 2|'3:'|cut off"},
      {"1 1:1\n1 1:1 3", VRS_ERROR_FORMAT, "line 2|'3'|cut off"},
      {"1 3:1e-", VRS_ERROR_FORMAT, "line 1|cut off"},
      {"1 3:-", VRS_ERROR_FORMAT, "line 1|cut off"},
      {"1:1 2:1\n", VRS_ERROR_FORMAT, "line 1|no label"},
      {"qid:1 2:1\n", VRS_ERROR_FORMAT, "line 1|no label"},
      {"1:2.5 3:1\n", VRS_ERROR_FORMAT, "line 1|'1:2.5'|label:weight|--weights"},
      {"-1:2.5 3:1\n", VRS_ERROR_FORMAT, "line 1|'-1:2.5'|label:weight|--weights"},
      {"spam 1:1\n", VRS_ERROR_FORMAT, "line 1|'spam'|not a number|replace each name"},
      {"NA 1:1\n", VRS_ERROR_FORMAT, "line 1|missing value"},
      {"1 age:1\n", VRS_ERROR_FORMAT, "line 1|numbers, not names"},
      {"1 2:0.5-1 1:1\n", VRS_ERROR_FORMAT, "line 1|joined"},
      {"1 2:0.5 0 1:1\n", VRS_ERROR_FORMAT, "line 1|joined"},
      {"1 2:0.5" BOM "0 1:1\n", VRS_ERROR_FORMAT, "line 1|byte-order mark|joined"},
      {ZERO_BASED "\n# Column indices are one-based", VRS_ERROR_FORMAT, "line 2|one index base"},
      {"1 268435456:1\n" ZERO_BASED, VRS_ERROR_LIMIT, "line 2|268435456 columns"},
      {"\x5E\x2A\x4D\x18", VRS_ERROR_FORMAT, "zstd"},
      {"1 -2:1\n", VRS_ERROR_FORMAT, "line 1|'-2:1'|index"},
      {"1 2.0:1\n", VRS_ERROR_FORMAT, "line 1|'2.0:1'|whole number"},
      {"1 :1\n", VRS_ERROR_FORMAT, "line 1|index"},
      {"1 1:2:3\n", VRS_ERROR_FORMAT, "line 1|more than one colon"},
      {"1 1:0x10\n", VRS_ERROR_FORMAT, "line 1|not a number"},
      {"1 1:+-1\n", VRS_ERROR_FORMAT, "line 1|not a number"},
      {"1 1:1.2.3\n", VRS_ERROR_FORMAT, "line 1|not a number"},
      {"1 qid:a 1:1\n", VRS_ERROR_FORMAT, "line 1|query id"},
      {"1\xC2\xA0"
       "1:1\n",
       VRS_ERROR_FORMAT, "line 1|U+00A0"},
      {"1 1:\xE2\x88\x92"
       "1\n",
       VRS_ERROR_FORMAT, "line 1|U+2212"},
      {"1 1:1\xFF\n", VRS_ERROR_FORMAT, "line 1|\\xFF"},
      {"\x1F\x8B\x08", VRS_ERROR_FORMAT, "gzip"},
      {"PK\x03\x04", VRS_ERROR_FORMAT, "zip"},
      {"1 1:1\n1 7:nan\n", VRS_ERROR_DATA, "line 2|column 7|'nan'|finite"},
      {"1 7:-Infinity\n", VRS_ERROR_DATA, "line 1|column 7|finite"},
      {"1 7:1e80\n", VRS_ERROR_DATA, "line 1|column 7|'1e80'|1e+30"},
      {"1 7:0.001e400\n", VRS_ERROR_DATA, "line 1|column 7|finite"},
      {"NaN 7:1\n", VRS_ERROR_DATA, "line 1|label|finite"},
  };
  for (int k = 0; k < COUNT(cases); ++k) {
    describe_case("case %d", k);
    assert_refused(cases[k].text, strlen(cases[k].text), cases[k].status, cases[k].words);
  }
  assert_refused("1 1:1\n\0\0\0", 9, VRS_ERROR_FORMAT, "line 2|0x00|binary");
}

static void test_shape_and_index_base(void **state) {
  (void)state;
  static const struct {
    const char *text;
    int asked, base, rows, cols;
  } cases[] = {{"1 2:1", AUTO, 1, 1, 2}, {"1 2:1\n1 0:1", AUTO, 0, 2, 3}, {"1 2:1", 0, 0, 1, 3},
               {"1 2:1", 1, 1, 1, 2},    {"1 5:0", AUTO, 1, 1, 5},        {"1\n2\n", AUTO, 1, 2, 0},
               {"", AUTO, 1, 0, 0},      {"# nothing\n", 0, 0, 0, 0}};
  for (int k = 0; k < COUNT(cases); ++k) {
    vrs_data *data = data_from_text(cases[k].text, cases[k].asked);
    assert_int_equal(data_int(data, "index_base"), cases[k].base);
    assert_int_equal(data_int(data, "rows"), cases[k].rows);
    assert_int_equal(data_int(data, "cols"), cases[k].cols);
    vrs_data_free(data);
  }
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(read_text_in_steps("1 0:1", 5, 5, 1, &data, &error), VRS_ERROR_FORMAT, &error);
  assert_mentions(error.message, "line 1|index 0|start at 1");
  assert_status(read_text_in_steps("1 0:1", 5, 5, 2, &data, &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "index_base|2");
}

static void test_a_comment_states_the_index_base(void **state) {
  (void)state;
  static const struct {
    const char *text;
    int asked, stated, base;
  } cases[] = {{"# Generated\r\n" ZERO_BASED "\r\n#\r\n1 2:1", AUTO, 0, 0},
               {"1 2:1\n" ZERO_BASED, AUTO, 0, 0},
               {ZERO_BASED "\n1 2:1", 1, 0, 1},
               {"# Column indices are one-based\n1 2:1", AUTO, 1, 1},
               {"# Column indices are not zero-based\n1 2:1", AUTO, AUTO, 1}};
  for (int k = 0; k < COUNT(cases); ++k) {
    vrs_data *data = data_from_text(cases[k].text, cases[k].asked);
    assert_int_equal(data_int(data, "stated_index_base"), cases[k].stated);
    assert_int_equal(data_int(data, "index_base"), cases[k].base);
    assert_int_equal(data_int(data, "cols"), 3 - cases[k].base);
    vrs_data_free(data);
  }

  enum { kBlock = 65536 };
  static const char rows[] = ZERO_BASED "\n1 2:1";
  char *text = allocate(kBlock + sizeof rows, 1);
  for (size_t before = 0; before < sizeof rows; ++before) {
    describe_case("%zu bytes before a block's edge", before);
    memset(text, '\n', kBlock);
    memcpy(text + kBlock - before, rows, sizeof rows);
    vrs_data *data = data_from_text(text, AUTO);
    assert_int_equal(data_int(data, "index_base"), 0);
    vrs_data_free(data);
  }
  free(text);
}

static void test_disorder_is_noted(void **state) {
  (void)state;
  static const struct {
    const char *text;
    int first_repeat, first_unsorted, unsorted_rows;
  } cases[] = {{"1 1:1 2:1\n1 1:1 2:1\n1", 0, 0, 0},
               {"1 1:0.5 2:10 1:2 3:1", 1, 1, 1},
               {"#\r\n1 2:1 1:1\r\n\r\n1 3:1 3:1 # a\r\n1 1:1 1:1\r\n", 4, 2, 3}};
  for (int k = 0; k < COUNT(cases); ++k) {
    vrs_data *data = data_from_text(cases[k].text, AUTO);
    assert_int_equal(data_int(data, "first_repeat_line"), cases[k].first_repeat);
    assert_int_equal(data_int(data, "first_unsorted_line"), cases[k].first_unsorted);
    assert_int_equal(data_int(data, "unsorted_rows"), cases[k].unsorted_rows);
    vrs_data_free(data);
  }
}

static int32_t misbehave(void *user, void *buffer, int64_t capacity, int64_t *count) {
  (void)buffer;
  const int how = *(const int *)user;
  *count = how == 1 ? capacity + 1 : -how;
  return how == 0 ? 7 : 0;
}

static void test_a_faulty_callback_is_reported(void **state) {
  (void)state;
  for (int how = 0; how < 3; ++how) {
    vrs_data *data = NULL;
    vrs_error error;
    assert_status(vrs_data_read_libsvm_stream(misbehave, &how, AUTO, &data, &error),
                  VRS_ERROR_CALLBACK, &error);
    assert_mentions(error.message, how == 0 ? "returned 7" : "count");
  }
}

static void test_files_and_their_names(void **state) {
  (void)state;
  vrs_data *data = NULL;
  vrs_error error;
  write_whole_file("caf\xC3\xA9 1.svm", kClean, strlen(kClean));
  assert_ok(vrs_data_read_libsvm("caf\xC3\xA9 1.svm", AUTO, &data, NULL));
  assert_is_clean_data(data);
  vrs_data_free(data);

  write_whole_file("bad.svm", "1 1:1\n1 x\n", 10);
  assert_status(vrs_data_read_libsvm("bad.svm", AUTO, &data, &error), VRS_ERROR_FORMAT, &error);
  assert_mentions(error.message, "bad.svm: line 2");
  assert_status(vrs_data_read_libsvm("none.svm", AUTO, &data, &error), VRS_ERROR_IO, &error);
  assert_mentions(error.message, "none.svm|No such file");
  assert_status(vrs_data_read_libsvm(".", AUTO, &data, &error), VRS_ERROR_IO, &error);
  assert_mentions(error.message, "directory");

  char long_path[2000] = {0};
  memset(long_path, 'a', sizeof long_path - 1);
  assert_status(vrs_data_read_libsvm(long_path, AUTO, &data, &error), VRS_ERROR_IO, &error);
  assert_mentions(error.message, "cannot open");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_ordinary_spellings_read_as_the_clean_file),
      cmocka_unit_test(test_utf16_and_utf32),
      cmocka_unit_test(test_block_edge_falls_anywhere),
      cmocka_unit_test(test_numbers_are_correctly_rounded),
      cmocka_unit_test(test_faults_name_line_and_cause),
      cmocka_unit_test(test_shape_and_index_base),
      cmocka_unit_test(test_a_comment_states_the_index_base),
      cmocka_unit_test(test_disorder_is_noted),
      cmocka_unit_test(test_a_faulty_callback_is_reported),
      scratch_test(test_files_and_their_names),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
