/* Filling tables, and encoding them for a fit. */
#include <math.h>
#include <string.h>

#include "support/fit.h"
#include "support/table.h"

static const char kSales[] = "units: 3 5 2 7; price: 1.5 0 2 4; city: Rome Oslo Rome Bern";

static void assert_encodes(const char *text, const char *roles, const char *settings,
                           const char *names, const char *matrix) {
  vrs_table *table = table_from(text, roles);
  vrs_data *data = encode_table(table, settings, 0);
  vrs_table_free(table);
  assert_string_equal(data_names(data, "coefficients"), names);
  if (matrix) assert_string_equal(matrix_text(data), matrix);
  vrs_data_free(data);
}

TEST(every_level_gets_a_column_in_sorted_order) {
  assert_encodes(kSales, "units=target", " ", "price city=Bern city=Oslo city=Rome",
                 "1.5 0 0 1; 0 0 1 0; 2 0 0 1; 4 1 0 0");
  assert_encodes("a: 1 0; b: -2 3", "", " ", "a b", "1 -2; 0 3");
  assert_encodes("a: b B é a", "", " ", "a=B a=a a=b a=é", NULL);
  assert_encodes("a: '10 '9 '-1 '09", "", " ", "a=-1 a=09 a=9 a=10", NULL);
  assert_encodes("a: '10 '9 x", "", " ", "a=10 a=9 a=x", NULL);
  assert_encodes("a: 100000 9 -0 0 0.5", "a=categorical", " ", "a=0 a=0.5 a=9 a=100000",
                 "0 0 0 1; 0 0 1 0; 1 0 0 0; 1 0 0 0; 0 1 0 0");
}

TEST(without_a_penalty_the_first_level_is_the_baseline) {
  const char *text = "a: y x z; b: q q p; c: k k k";
  assert_encodes(text, "", "l2=0", "a=y a=z b=q", "1 0 1; 0 0 1; 0 1 0");
  assert_encodes(text, "", "l2=0 intercept=false", "a=x a=y a=z b=q", NULL);
  assert_encodes(text, "", "l2=0 l1=0.1", "a=x a=y a=z b=p b=q c=k", NULL);

  vrs_table *table = table_from(kSales, "units=target");
  vrs_data *data = encode_table(table, "l2=1", VRS_TABLE_BASELINES);
  assert_string_equal(data_names(data, "columns"), "price city city");
  assert_string_equal(data_names(data, "levels"), "- Oslo Rome");
  const vrs_column_info city = data_column(data, 1);
  assert_string_equal(city.baseline, "Bern");
  assert_true(city.type == VRS_COLUMN_CATEGORICAL && city.levels == 3);
  assert_true(city.first == 1 && city.width == 2);
  assert_string_equal(data_column(data, 2).role, "target");
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(columns_can_be_chosen_and_dropped) {
  const char *text = "a: 1; b: 2; c: 3; d: 4";
  assert_encodes(text, "b=dropped d=cluster", " ", "a c", "1 3");
  assert_encodes(text, "d=feature a=feature b=feature b=dropped d=cluster", " ", "d a", "4 1");
  assert_encodes(text, "a=target b=target", " ", "a c d", "1 3 4");
  assert_encodes("y: 1 2", "y=target", " ", "", "");
}

TEST(the_order_of_rows_batches_and_levels_does_not_matter) {
  vrs_table *first = table_from("x: 1 2 3 4; c: b a NA b", "");
  vrs_table *second = NULL;
  vrs_table *rest = table_from("c: a b; x: 2 1", "");
  assert_ok(vrs_table_create(1, &second, NULL));
  assert_ok(vrs_table_append_numbers(second, "x", (double[]){4, 3}, 2, NULL));
  assert_ok(vrs_table_append_codes(second, "c", (int32_t[]){2, 0}, 2,
                                   (const char *[]){"unused", "b"}, 2, NULL));
  assert_ok(vrs_table_append_table(second, rest, NULL));
  vrs_data *left = encode_table(first, " ", VRS_TABLE_SORT_ROWS);
  vrs_data *right = encode_table(second, " ", VRS_TABLE_SORT_ROWS);
  assert_string_equal(data_names(right, "coefficients"), "x c=a c=b");
  char expected[64] = {0};
  strncpy(expected, matrix_text(left), sizeof expected - 1);
  assert_string_equal(matrix_text(right), expected);
  assert_mentions(expected, "1 0 1|2 1 0|4 0 1");
  vrs_data_free(left);
  vrs_data_free(right);
  vrs_table_free(first);
  vrs_table_free(second);
  vrs_table_free(rest);
}

TEST(rows_with_missing_values_are_dropped_and_counted) {
  vrs_table *table = table_from("y: 1 NA 3 4 5; x: 1 NA NA 4 5; c: a lost b NA b; z: NA NA NA NA 1",
                                "y=target z=dropped");
  vrs_data *data = encode_table(table, " ", 0);
  assert_string_equal(data_names(data, "coefficients"), "x c=a c=b");
  assert_int_equal(data_int(data, "dropped_rows"), 3);
  assert_int_equal(data_int(data, "table_columns"), 3);
  assert_true(data_column(data, 0).missing == 2 && data_column(data, 1).missing == 1);
  int64_t kept[2];
  double labels[2];
  assert_ok(vrs_data_kept_rows(data, kept, 2, NULL));
  assert_ok(vrs_data_labels(data, labels, 2, NULL));
  assert_true(kept[0] == 0 && kept[1] == 4 && labels[0] == 1 && labels[1] == 5);
  vrs_data_free(data);

  vrs_column_info info = {.size = sizeof info};
  assert_ok(vrs_table_column(table, 2, &info, NULL));
  assert_true(info.levels == 3 && info.missing == 1 && info.type == VRS_COLUMN_CATEGORICAL);
  assert_ok(vrs_table_column(table, 3, &info, NULL));
  assert_string_equal(info.role, "dropped");

  /* The next chunk's rows go on from 5. */
  vrs_error error;
  assert_ok(vrs_table_clear(table, NULL));
  assert_ok(append_text_columns(table, "y: 1 2; x: 1 2; c: a NA; z: 0 0", NULL));
  assert_status(vrs_data_from_table(table, NULL, VRS_TABLE_REFUSE_MISSING, &data, &error),
                VRS_ERROR_DATA, &error);
  assert_mentions(error.message, "'c'|missing|row 6");
  vrs_table_free(table);
}

TEST(missing_values_are_neither_numbers_nor_text) {
  vrs_table *table = table_from("a: NA NA; b: 1 2", "");
  assert_ok(append_text_columns(table, "a: x; a: NA; b: 3", NULL));
  assert_ok(vrs_table_append_texts(table, "b", (const char *[]){NULL}, NULL, 1, NULL));
  vrs_error error;
  assert_status(append_text_columns(table, "b: NA word", &error), VRS_ERROR_DATA, &error);
  assert_mentions(error.message, "'b'|numbers");
  assert_status(append_text_columns(table, "a: 1", &error), VRS_ERROR_DATA, &error);
  assert_status(
      vrs_table_append_codes(table, "new", (int32_t[]){0, 1}, 2, (const char *[]){"p"}, 1, &error),
      VRS_ERROR_DATA, &error);
  assert_true(table_int(table, "rows") == 4 && table_int(table, "columns") == 2);
  vrs_data *data = encode_table(table, " ", 0);
  assert_string_equal(matrix_text(data), "1 3");
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(texts_may_come_with_lengths) {
  vrs_table *table = table_from("", "");
  const char *line = "abab";
  assert_ok(vrs_table_append_texts(table, "t", (const char *[]){line, line + 2, line, line + 1},
                                   (int64_t[]){2, 2, 0, 3}, 4, NULL));
  vrs_data *data = encode_table(table, " ", 0);
  assert_string_equal(data_names(data, "coefficients"), "t= t=ab t=bab");
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(bad_tables_are_refused_by_name) {
  static const struct {
    const char *text, *roles, *settings, *words;
  } cases[] = {
      {kSales, "Unit=target", " ", "no column 'Unit'|target|nearest is 'units'"},
      {kSales, "town=dropped", " ", "no column 'town'|dropped"},
      {kSales, "town=categorical", " ", "no column 'town'"},
      {kSales, "units=target units=feature", " ", "'units'|both"},
      {kSales, "city=weight", " ", "weight column 'city'|numbers|'Rome'"},
      {kSales, "city=target", "loss=poisson", "'city'|categories|poisson"},
      {"y: '1 N/A '2", "y=target", "loss=squared", "'y'|such as 'N/A'"},
      {kSales, "city=target", "loss=logistic", "3 classes|'Bern'|multinomial"},
      {kSales, "price=exposure", " ", "exposure column 'price'|row 1|positive"},
      {kSales, "price=event", " ", "1.5|0 or 1"},
      {kSales, "price=failures", " ", "target"},
      {"y: no no", "y=target", " ", "one class, 'no'"},
      {"w: 1 -1", "w=weight", " ", "'w'|-1|row 1"},
      {"s: -1; f: 1", "s=target f=failures", " ", "'s'|-1"},
      {"x: 1 +inf", "", " ", "'x'|inf|row 1"},
      {"x: 1e31", "", " ", "'x'|1e30"},
      {"x: 9007199254740993", "x=categorical", " ", "'x'|2^53|text"},
      {"x: caf\xE9", "", " ", "'x'|caf\\xE9|UTF-8"},
      {"a: 1 2; b: 1", "", " ", "'b' has 1 rows|2"},
      {"a: 1 NA 3; b: NA 2 NA", "", " ", "every row|'b'|2 of 3"},
      {"", "", " ", "no rows"},
  };
  for (int k = 0; k < COUNT(cases); ++k) {
    describe_case("%s", cases[k].words);
    vrs_table *table = table_from(cases[k].text, cases[k].roles);
    vrs_options *options = options_from("%s", cases[k].settings);
    vrs_data *data = NULL;
    vrs_error error;
    assert_status(vrs_data_from_table(table, options, 0, &data, &error), VRS_ERROR_DATA, &error);
    assert_mentions(error.message, cases[k].words);
    assert_null(data);
    vrs_options_free(options);
    vrs_table_free(table);
  }
}

TEST(bad_arguments_are_refused) {
  vrs_table *table = NULL;
  vrs_data *data = NULL;
  vrs_error error;
  vrs_column_info info = {.size = vrs_struct_size("vrs_column_info")};
  assert_int_equal(info.size, sizeof info);
  assert_status(vrs_table_create(2, &table, NULL), VRS_ERROR_ARGUMENT, NULL);
  table = table_from(kSales, "");
  assert_status(vrs_table_declare(table, "city", "label", &error), VRS_ERROR_ARGUMENT, &error);
  assert_mentions(error.message, "'label'|target|cluster");
  assert_status(vrs_table_append_numbers(table, "x", NULL, 1, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_table_append_numbers(table, "\xFF", NULL, 0, NULL), VRS_ERROR_DATA, NULL);
  assert_status(vrs_table_append_table(table, table, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_table_append_arrow(table, NULL, NULL, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_table_column(table, 3, &info, NULL), VRS_ERROR_ARGUMENT, NULL);
  assert_status(vrs_data_from_table(table, NULL, VRS_TABLE_LABELS, &data, NULL), VRS_ERROR_ARGUMENT,
                NULL);
  vrs_table_free(table);
}

TEST(folds_clusters_and_strata_are_numbered_in_sorted_order) {
  vrs_table *table = table_from(
      "y: 1 2 4 3 6 7; x: 1 2 3 4 5 6; f: 10 -1 10 -1 2.5 2.5; "
      "s: m f f m m f",
      "y=target f=fold f=cluster s=stratum");
  vrs_data *data = encode_table(table, " ", 0);
  int32_t codes[6];
  const int32_t folds[] = {2, 0, 2, 0, 1, 1};
  assert_ok(vrs_data_codes(data, "cluster", codes, 6, NULL));
  assert_memory_equal(codes, folds, sizeof folds);
  assert_ok(vrs_data_codes(data, "stratum", codes, 6, NULL));
  assert_true(codes[0] == 1 && codes[1] == 0);
  assert_string_equal(data_names(data, "strata"), "f m");
  vrs_data_free(data);
  vrs_table_free(table);

  table = table_from("y: 1 2 4 3 6 7; x: 1 2 3 4 5 6; f: c a c a b b", "y=target f=fold");
  data = encode_table(table, " ", 0);
  assert_status(vrs_data_codes(data, "cluster", codes, 6, NULL), VRS_ERROR_DATA, NULL);
  vrs_options *options = options_from("loss=squared path_length=2");
  vrs_path *path = NULL;
  assert_ok(vrs_cross_validate(data, options, NULL, 0, NULL, &path, NULL));
  assert_ok(vrs_path_folds(path, codes, 6, NULL));
  assert_memory_equal(codes, folds, sizeof folds);
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(failures_make_the_labels_shares) {
  vrs_table *table = table_from("s: 1 0 3; f: 3 0 0", "s=target f=failures");
  vrs_data *data = encode_table(table, " ", 0);
  double labels[3];
  assert_ok(vrs_data_labels(data, labels, 3, NULL));
  assert_true(labels[0] == 0.25 && labels[1] == 0 && labels[2] == 1);
  /* The mean share, weighed by the trials. */
  vrs_model *model = fit_table(table, "loss=squared");
  double intercept = 0;
  assert_ok(vrs_model_intercepts(model, &intercept, 1, NULL));
  assert_near(intercept, 4.0 / 7, 1e-12);
  vrs_model_free(model);
  vrs_data_free(data);
  vrs_table_free(table);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_level_gets_a_column_in_sorted_order),
      cmocka_unit_test(without_a_penalty_the_first_level_is_the_baseline),
      cmocka_unit_test(columns_can_be_chosen_and_dropped),
      cmocka_unit_test(the_order_of_rows_batches_and_levels_does_not_matter),
      cmocka_unit_test(rows_with_missing_values_are_dropped_and_counted),
      cmocka_unit_test(missing_values_are_neither_numbers_nor_text),
      cmocka_unit_test(texts_may_come_with_lengths),
      cmocka_unit_test(bad_tables_are_refused_by_name),
      cmocka_unit_test(bad_arguments_are_refused),
      cmocka_unit_test(folds_clusters_and_strata_are_numbered_in_sorted_order),
      cmocka_unit_test(failures_make_the_labels_shares),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
