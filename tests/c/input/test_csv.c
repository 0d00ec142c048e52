/* The CSV reader. tests/cli/csv.sh tries many more dialects through the command. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/allocation_sweep.h"
#include "support/files.h"
#include "vrsolver.h"

typedef struct {
  const char *bytes;
  size_t left;
  size_t step; /* the most that one call gives */
  int ended;
} Stream;

static int32_t read_stream(void *user, void *buffer, int64_t capacity, int64_t *count) {
  Stream *stream = user;
  if (stream->ended) return 9;
  size_t size = stream->left < stream->step ? stream->left : stream->step;
  if (size > (size_t)capacity) size = (size_t)capacity;
  memcpy(buffer, stream->bytes, size);
  stream->bytes += size;
  stream->left -= size;
  stream->ended = size == 0;
  *count = (int64_t)size;
  return 0;
}

static vrs_csv *new_reader(void) {
  vrs_csv *csv = NULL;
  assert_ok(vrs_csv_create(&csv, NULL));
  return csv;
}

static void open_text(vrs_csv *csv, const char *path, const char *text) {
  write_whole_file(path, text, strlen(text));
  assert_ok(vrs_csv_open(csv, path, NULL));
}

static vrs_table *next_table(vrs_csv *csv, int64_t max_rows, int64_t max_bytes) {
  vrs_table *table = NULL;
  assert_ok(vrs_csv_read(csv, max_rows, max_bytes, NULL));
  assert_ok(vrs_csv_table(csv, &table, NULL));
  return table;
}

static int64_t csv_int(const vrs_csv *csv, const char *name) {
  int64_t value = -1;
  assert_ok(vrs_csv_get_int(csv, name, &value, NULL));
  return value;
}

/* `expected` has a '|' after each text. */
static void assert_list(const vrs_csv *csv, const char *list, const char *expected) {
  const char *texts[8];
  char joined[512] = "";
  int64_t count = 0;
  assert_ok(vrs_csv_names(csv, list, texts, COUNT(texts), &count, NULL));
  for (int64_t k = 0; k < count; ++k) {
    const size_t used = strlen(joined);
    (void)snprintf(joined + used, sizeof joined - used, "%s|", texts[k]);
  }
  assert_string_equal(joined, expected);
}

static void check_numbers(const vrs_table *table, const char *name, const double *expected,
                          int count) {
  double numbers[8];
  int64_t rows = 0;
  assert_ok(vrs_table_get_int(table, "rows", &rows, NULL));
  assert_int_equal(rows, count);
  assert_ok(vrs_table_numbers(table, name, numbers, count, NULL));
  for (int i = 0; i < count; ++i) {
    assert_that(isnan(expected[i]) ? isnan(numbers[i]) : numbers[i] == expected[i],
                "row %d of %s is %g, not %g", i, name, numbers[i], expected[i]);
  }
}
#define assert_numbers(table, name, ...) \
  check_numbers(table, name, (double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))

static vrs_column_info table_column(const vrs_table *table, int64_t index) {
  vrs_column_info info = {.size = sizeof info};
  assert_ok(vrs_table_column(table, index, &info, NULL));
  return info;
}

static vrs_csv_column_info csv_column(const vrs_csv *csv, int64_t index) {
  vrs_csv_column_info info = {.size = sizeof info};
  assert_ok(vrs_csv_column(csv, index, &info, NULL));
  return info;
}

/* y = 1 + 2 x, and 3 more in Zürich. */
TEST(a_file_becomes_a_table_that_can_be_fitted) {
  vrs_csv *csv = new_reader();
  open_text(
      csv, "a.csv",
      "Sales\n\ny;x;city\n4;1,5;Oslo\n2.505;1.250,5;Z\xFCrich\n0,5;-0,25;Oslo\n8;2;Z\xFCrich\n"
      "9;NA;Oslo\n");
  assert_list(csv, "columns", "y|x|city|");
  assert_ok(vrs_csv_select(csv, NULL, VRS_CSV_AUTO, NULL));
  vrs_table *table = next_table(csv, 0, 0);
  assert_int_equal(csv_int(csv, "decimal_comma"), 1);
  assert_list(csv, "notes",
              "a.csv: it is not UTF-8, so Windows-1252 is assumed; if names look wrong, convert it "
              "to UTF-8|a.csv: the cells are split at ';'|"
              "a.csv: skipped the text above the header, which is line 3|");
  vrs_csv_free(csv);
  assert_numbers(table, "x", 1.5, 1250.5, -0.25, 2, NAN);

  vrs_options *options = options_from("loss=squared l2=0");
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  const char *names[2];
  double coefficients[2];
  int64_t count = 0;
  assert_ok(vrs_table_declare(table, "y", "target", NULL));
  assert_ok(vrs_data_from_table(table, options, 0, &data, NULL));
  assert_ok(vrs_fit(data, options, &model, NULL, NULL));
  assert_ok(vrs_model_names(model, "coefficients", names, 2, &count, NULL));
  assert_ok(vrs_model_coefficients(model, coefficients, 2, NULL));
  assert_string_equal(names[1], "city=Z\u00FCrich");
  assert_near(coefficients[0], 2, 1e-6);
  assert_near(coefficients[1], 3, 1e-6);
  vrs_model_free(model);
  vrs_data_free(data);
  vrs_options_free(options);
  vrs_table_free(table);
}

TEST(each_kind_reads_its_cells_in_its_own_way) {
  vrs_csv *csv = new_reader();
  open_text(csv, "a.csv", "flag,label,plain,zip,text\ntrue,true,7,007,1\nFALSE,false,8.0,7,NA\n");
  assert_ok(vrs_csv_select(csv, "label", VRS_CSV_LABELS, NULL));
  assert_ok(vrs_csv_select(csv, "zip", VRS_CSV_CODES, NULL));
  assert_ok(vrs_csv_select(csv, "text", VRS_CSV_TEXT, NULL));
  assert_ok(vrs_csv_select(csv, "text", VRS_CSV_VERBATIM, NULL));
  assert_ok(vrs_csv_select(csv, "plain", VRS_CSV_CODES, NULL));
  assert_ok(vrs_csv_select(csv, NULL, VRS_CSV_AUTO, NULL));
  vrs_table *table = next_table(csv, 0, 0);
  assert_int_equal(table_column(table, 0).levels, 2);
  assert_int_equal(table_column(table, 1).levels, 2);
  assert_int_equal(table_column(table, 2).levels, 1);
  assert_int_equal(table_column(table, 2).missing, 1);
  assert_null(csv_column(csv, 2).cells);
  assert_memory_equal(csv_column(csv, 3).cells, "1\0NA", 5);
  assert_numbers(table, "plain", 7, 8);
  assert_numbers(table, "flag", 1, 0);
  assert_status(vrs_table_numbers(table, "zip", (double[2]){0}, 2, NULL), VRS_ERROR_DATA, NULL);
  vrs_table_free(table);
  vrs_csv_free(csv);
}

TEST(settings_replace_what_would_be_assumed) {
  static const char *const kSettings[][2] = {{"separator", ":"},  {"decimal", "comma"},
                                             {"header", "false"}, {"missing", "-99"},
                                             {"missing", "x"},    {"empty_rows", "keep"}};
  vrs_csv *csv = new_reader();
  for (int k = 0; k < COUNT(kSettings); ++k)
    assert_ok(vrs_csv_set(csv, kSettings[k][0], kSettings[k][1], NULL));
  open_text(csv, "a.csv", "1,250:NA\n:\n-99:b\nx:b\n:\n");
  assert_list(csv, "columns", "column1|column2|");
  assert_list(csv, "header", "||");
  assert_ok(vrs_csv_select(csv, NULL, VRS_CSV_AUTO, NULL));
  vrs_table *table = next_table(csv, 0, 0);
  assert_numbers(table, "column1", 1.25, NAN, NAN, NAN);
  assert_int_equal(table_column(table, 1).levels, 2);
  vrs_table_free(table);
  vrs_csv_free(csv);

  csv = new_reader();
  assert_ok(vrs_csv_set(csv, "expect", "y", NULL));
  open_text(csv, "a.csv", "Made by,us\nx,y\n1,2\n");
  assert_list(csv, "columns", "x|y|");
  vrs_csv_free(csv);
}

TEST(several_files_make_one_table_whose_rows_can_be_traced) {
  vrs_csv *csv = new_reader();
  open_text(csv, "a.csv", "x,c\n1,\"two\nlines\"\n\n2,b\n");
  assert_ok(vrs_csv_select(csv, NULL, VRS_CSV_AUTO, NULL));
  assert_ok(vrs_csv_read(csv, 0, 0, NULL));
  open_text(csv, "b.csv", "c\tx\nTotal\t3\n");
  assert_int_equal(csv_int(csv, "rows"), 2);
  vrs_table *table = next_table(csv, 0, 0);
  assert_numbers(table, "x", 1, 2, 3);
  assert_list(csv, "warnings", "b.csv: line 2 looks like a total, but is read as a row|");
  const char *file = NULL;
  int64_t line = 0;
  for (int row = 0; row < 3; ++row) {
    assert_ok(vrs_csv_locate(csv, row, &file, &line, NULL));
    assert_string_equal(file, row < 2 ? "a.csv" : "b.csv");
    assert_int_equal(line, row == 1 ? 5 : 2);
  }
  assert_status(vrs_csv_locate(csv, 3, &file, &line, NULL), VRS_ERROR_ARGUMENT, NULL);
  vrs_table_free(table);
  vrs_csv_free(csv);
}

TEST(a_file_is_read_in_parts_with_the_first_decimal_mark) {
  vrs_csv *csv = new_reader();
  open_text(csv, "a.csv", "x;y\n0,5;1\n2;1\n1,250;1\n4;1\n");
  assert_ok(vrs_csv_select(csv, "x", VRS_CSV_NUMBERS, NULL));
  vrs_table *first = next_table(csv, 2, 0);
  vrs_table *second = next_table(csv, 0, 1);
  assert_int_equal(csv_int(csv, "ended"), 0);
  vrs_table *third = next_table(csv, 0, 0);
  assert_int_equal(csv_int(csv, "ended"), 1);
  vrs_csv_free(csv);
  assert_numbers(first, "x", 0.5, 2);
  assert_numbers(second, "x", 1.25);
  assert_numbers(third, "x", 4);
  vrs_table_free(first);
  vrs_table_free(second);
  vrs_table_free(third);
}

TEST(row_labels_and_numbers_among_text_are_pointed_out) {
  vrs_csv *csv = new_reader();
  open_text(csv, "a.csv", ",price,n\n0,1,0\n1,2,1\n2,$3,2\n3,4,3\n");
  assert_ok(vrs_csv_select(csv, NULL, VRS_CSV_AUTO, NULL));
  vrs_table_free(next_table(csv, 0, 0));
  assert_int_equal(csv_column(csv, 0).labels_rows, 1);
  assert_int_equal(csv_column(csv, 2).labels_rows, 0);
  assert_string_equal(csv_column(csv, 1).first_text, "$3");
  assert_mentions(csv_column(csv, 1).warning, "a.csv: line 4: column 'price'|remove the units");
  assert_true(!csv_column(csv, 2).first_text && !csv_column(csv, 2).warning);
  vrs_csv_free(csv);
}

/* The header is U+1F427, which UTF-16 writes as a pair of units. */
TEST(wide_text_is_read_a_byte_at_a_time) {
  static const char kLittle16[] = "\xFF\xFE\x3D\xD8\x27\xDC\n\0005\0\n";
  static const char kBig32[] = "\0\0\xFE\xFF\0\x01\xF4\x27\0\0\0\n\0\0\0005";
  Stream streams[] = {{kLittle16, sizeof kLittle16, 1, 0}, {kBig32, sizeof kBig32 - 1, 1, 0}};
  for (int k = 0; k < COUNT(streams); ++k) {
    vrs_csv *csv = new_reader();
    assert_ok(vrs_csv_open_stream(csv, "text", read_stream, &streams[k], NULL));
    assert_ok(vrs_csv_select(csv, NULL, VRS_CSV_AUTO, NULL));
    vrs_table *table = next_table(csv, 0, 0);
    assert_numbers(table, "\U0001F427", 5);
    assert_ok(vrs_csv_read(csv, 0, 0, NULL)); /* which must not call the ended stream again */
    vrs_table_free(table);
    vrs_csv_free(csv);
  }
}

static vrs_status read_whole(Stream stream, int32_t kind, vrs_table **table, vrs_error *error) {
  vrs_csv *csv = NULL;
  vrs_status status = vrs_csv_create(&csv, error);
  if (status == VRS_OK) status = vrs_csv_set(csv, "expect", "y", error);
  if (status == VRS_OK) status = vrs_csv_open_stream(csv, "text", read_stream, &stream, error);
  if (status == VRS_OK) status = vrs_csv_select(csv, "y", kind, error);
  if (status == VRS_OK) status = vrs_csv_select(csv, NULL, VRS_CSV_AUTO, error);
  if (status == VRS_OK) status = vrs_csv_read(csv, 0, 0, error);
  if (status == VRS_OK) status = vrs_csv_table(csv, table, error);
  vrs_csv_free(csv);
  return status;
}

#define STREAM(text) ((Stream){text, sizeof(text) - 1, 7, 0})

TEST(malformed_text_is_refused_with_its_place) {
  const struct {
    Stream stream;
    const char *words;
  } cases[] = {
      {STREAM(""), "text: it is empty"},
      {STREAM("PK\x03\x04"), "not a CSV table|zip"},
      {STREAM("\x1F\x8B\x08"), "compressed with gzip"},
      {STREAM("Y,x\n1,2\n"), "no column 'y'|the nearest is 'Y'"},
      {STREAM("1,2\n3,4\n"), "no column 'y'|set \"header\" to false"},
      {STREAM("y,x,x\n1,2,3\n"), "columns 2 and 3 are both named 'x'"},
      {STREAM("y,x\n1,2\n3\n"), "text: line 3 has 1 cell"},
      {STREAM("y,x\n1,\"2\n"), "line 2: a quote is never closed"},
      {STREAM("y,x\n1,2\nb,3\n"), "text: line 3: column 'y' holds 'b', which is not a number"},
      {STREAM("y;x\n1,250;2\n"), "set \"decimal\" to point or comma"},
      {STREAM("\xEF\xBB\xBFy,x\n1,\xFC\n"), "line 2|not UTF-8"},
      {STREAM("y\0\n\0\x3D\xD8\n\0"), "byte 5 is not UTF-16LE"},
      {STREAM("y\0\n\0001"), "byte 5 is not UTF-16LE"},
  };
  for (int k = 0; k < COUNT(cases); ++k) {
    describe_case("%s", cases[k].words);
    vrs_table *table = NULL;
    vrs_error error;
    assert_status(read_whole(cases[k].stream, VRS_CSV_NUMBERS, &table, &error), VRS_ERROR_FORMAT,
                  &error);
    assert_mentions(error.message, cases[k].words);
    assert_null(table);
  }
}

#define assert_misuse(call) assert_status(call, VRS_ERROR_ARGUMENT, NULL)

TEST(misuse_is_refused_and_a_failure_leaves_a_usable_reader) {
  vrs_csv *csv = new_reader();
  vrs_error error;
  int64_t number = 0;
  Stream failing = {"", 0, 1, 1};
  assert_misuse(vrs_csv_create(NULL, NULL));
  assert_misuse(vrs_csv_set(csv, "quote", "'", NULL));
  assert_misuse(vrs_csv_set(csv, "separator", "ab", NULL));
  assert_misuse(vrs_csv_set(csv, "decimal", ".", NULL));
  assert_misuse(vrs_csv_read(csv, 0, 0, NULL));
  assert_misuse(vrs_csv_read(NULL, 0, 0, NULL));
  assert_misuse(vrs_csv_open(csv, NULL, NULL));
  assert_misuse(vrs_csv_open_stream(csv, "text", NULL, NULL, NULL));
  assert_status(vrs_csv_open(csv, "absent.csv", &error), VRS_ERROR_IO, &error);
  assert_mentions(error.message, "absent.csv: cannot open");
  assert_status(vrs_csv_open_stream(csv, "text", read_stream, &failing, NULL), VRS_ERROR_CALLBACK,
                NULL);

  open_text(csv, "a.csv", "x,y\n1,2\n3\n");
  assert_misuse(vrs_csv_set(csv, "header", "false", NULL));
  assert_misuse(vrs_csv_select(csv, "x", 6, NULL));
  assert_ok(vrs_csv_select(csv, "x", VRS_CSV_AUTO, NULL));
  assert_misuse(vrs_csv_select(csv, "x", VRS_CSV_TEXT, NULL));
  assert_misuse(vrs_csv_read(csv, -1, 0, NULL));
  assert_misuse(vrs_csv_get_int(csv, "lines", &number, NULL));
  assert_misuse(vrs_csv_names(csv, "levels", NULL, 0, &number, NULL));
  assert_ok(vrs_csv_read(csv, 1, 0, NULL));
  assert_misuse(vrs_csv_select(csv, "y", VRS_CSV_AUTO, NULL));
  assert_status(vrs_csv_read(csv, 0, 0, NULL), VRS_ERROR_FORMAT, NULL);
  assert_int_equal(csv_int(csv, "rows"), 0);

  open_text(csv, "b.csv", "x\n5\n");
  vrs_table *table = next_table(csv, 0, 0);
  assert_numbers(table, "x", 5);
  vrs_table_free(table);
  vrs_csv_free(csv);
  vrs_csv_free(NULL);
}

CALL(read_report) {
  vrs_table *table = NULL;
  const Stream text = STREAM("\"A\" title\n;y;c\n0;1,5;\"Z\xFCrich, \"\"the\"\" city\"\n1;2;$3\n");
  vrs_status status = read_whole(text, VRS_CSV_AUTO, &table, &out->error);
  if (status == VRS_OK) status = vrs_table_numbers(table, "y", out->numbers, 2, &out->error);
  vrs_table_free(table);
  return status;
}

TEST(each_allocation_may_fail) {
  Inputs in = small_inputs(SQUARED, "");
  assert_ok(read_report(&in, &(Outputs){0}));
  assert_true(sweep(read_report, &in) > 20);
  inputs_free(&in);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      scratch_test(a_file_becomes_a_table_that_can_be_fitted),
      scratch_test(each_kind_reads_its_cells_in_its_own_way),
      scratch_test(settings_replace_what_would_be_assumed),
      scratch_test(several_files_make_one_table_whose_rows_can_be_traced),
      scratch_test(a_file_is_read_in_parts_with_the_first_decimal_mark),
      scratch_test(row_labels_and_numbers_among_text_are_pointed_out),
      cmocka_unit_test(wide_text_is_read_a_byte_at_a_time),
      cmocka_unit_test(malformed_text_is_refused_with_its_place),
      scratch_test(misuse_is_refused_and_a_failure_leaves_a_usable_reader),
      cmocka_unit_test(each_allocation_may_fail),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
