/* What an encoding warns of, and the names in messages about a table's classes, folds and strata.
 */
#include <string.h>

#include "support/fit.h"
#include "support/table.h"

static void assert_warns(const char *text, const char *settings, const char *expected) {
  vrs_table *table = table_from(text, "y=target");
  vrs_data *data = encode_table(table, settings, 0);
  assert_string_equal(data_names(data, "warnings"), expected);
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(a_lost_class_is_named_with_the_columns_that_cost_it) {
  assert_warns("x: 1 2 3 4 5 6; z: 1 NA NA 2 3 4; y: b a a b c c", "loss=multinomial",
               "class 'a' is lost, since each of its 2 rows lacks a value in column 'z'");
  assert_warns("x: 1 NA 3 4; z: 1 2 NA 2; y: 0 7 7 1", "loss=logistic",
               "class 7 is lost, since each of its 2 rows lacks a value in column 'x' or 'z'");
  assert_warns("x: 1 NA 3 NA 5; y: a d b c NA", "loss=multinomial",
               "class 'c' is lost, since its one row lacks a value in column 'x' "
               "class 'd' is lost, since its one row lacks a value in column 'x'");
  assert_warns("x: 1 NA 3 4; y: a a b NA", "loss=logistic", "");
  assert_warns("x: 1 NA 3 4; y: 0 7 1 1", "loss=squared", "");
}

TEST(the_last_class_but_one_is_named_in_the_error) {
  vrs_table *table = table_from("z: 1 NA 2; y: b a b", "y=target");
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(vrs_data_from_table(table, NULL, 0, &data, &error), VRS_ERROR_DATA, &error);
  assert_mentions(error.message, "only one class, 'b'|class 'a' is lost|column 'z'");
  vrs_table_free(table);
}

static vrs_table *table_of_levels(const char *first, const char *second) {
  vrs_table *table = table_from("y: 1 2", "y=target");
  assert_ok(vrs_table_append_texts(table, "c", (const char *[]){first, second}, NULL, 2, NULL));
  return table;
}

/* The first five are canonically equivalent in Unicode. */
static const char *const kTwins[][2] = {
    {"Z\u00FCrich", "Zu\u0308rich"},
    {"Vi\u1EC7t", "Vie\u0302\u0323t"},
    {"\u0439", "\u0438\u0306"},
    {"\u304C", "\u304B\u3099"},
    {"\uD55C", "\u1112\u1161\u11AB"},
    {"New York", "New\u00A0York"},
    {"New York", "New  York"},
    {"Oslo", "Oslo "},
    {"Oslo", "Os\u200Blo"},
    {"Oslo", "oslo."},
    {"\u00C9vry", "\u00E9vry"},
    {"d'Or", "d\u2019Or"},
    {"1-2", "1\u20132"},
    {"A1", "\uFF21\uFF11"},
};

TEST(levels_that_look_alike_stay_apart_with_a_warning) {
  for (int k = 0; k < COUNT(kTwins); ++k) {
    describe_case("pair %d", k);
    vrs_table *table = table_of_levels(kTwins[k][0], kTwins[k][1]);
    vrs_data *data = encode_table(table, "loss=squared", 0);
    assert_int_equal(data_int(data, "cols"), 2);
    assert_mentions(data_names(data, "warnings"), "'c=|spelled nearly alike");
    vrs_data_free(data);
    vrs_table_free(table);
  }
  assert_warns("y: 1 2; c: a\u00A0b a\u202Fb", "loss=squared",
               "'c=a\u00A0b' and 'c=a\u202Fb' are spelled nearly alike (U+00A0 against U+202F), "
               "but are fitted apart");
  assert_warns("y: no No; x: 1 2", "loss=logistic",
               "in the target column 'y', 'No' and 'no' are spelled nearly alike, but are fitted "
               "apart");
  assert_warns("y: 1 2 3 4 5 6; c: e \u00E9 \u00E8 \uD55C \uD558 e1", "loss=squared", "");
}

static vrs_data *encode_levels_for(const vrs_model *model, const char *first, const char *second) {
  vrs_table *table = table_of_levels(first, second);
  vrs_data *data = NULL;
  assert_ok(vrs_data_for_model(table, model, 0, &data, NULL));
  vrs_table_free(table);
  return data;
}

TEST(an_unseen_level_that_looks_like_a_known_one_is_named) {
  for (int k = 0; k < COUNT(kTwins); ++k) {
    describe_case("pair %d", k);
    vrs_table *table = table_of_levels(kTwins[k][0], "other");
    vrs_model *model = fit_table(table, "loss=squared");
    vrs_data *data = encode_levels_for(model, "new", kTwins[k][1]);
    assert_int_equal(data_int(data, "unseen_rows"), 2);
    assert_mentions(data_names(data, "warnings"), "has not seen|spelled nearly like");
    assert_null(strstr(data_names(data, "warnings"), "'new'"));
    vrs_data_free(data);
    vrs_model_free(model);
    vrs_table_free(table);
  }
}

TEST(a_model_finds_a_level_with_either_line_break) {
  vrs_table *table = table_of_levels("a\r\nb", "c\nd");
  vrs_model *model = fit_table(table, "loss=squared");
  assert_string_equal(model_names(model, "levels"), "a\r\nb c\nd");
  vrs_data *data = encode_levels_for(model, "c\r\nd", "a\nb");
  assert_string_equal(matrix_text(data), "0 1; 1 0");
  vrs_data_free(data);
  vrs_model_free(model);
  vrs_table_free(table);
}

static void assert_folds_fail(const char *text, const char *roles, const char *settings,
                              const char *words) {
  vrs_table *table = table_from(text, roles);
  vrs_data *data = encode_table(table, settings, 0);
  vrs_options *options = options_from("%s", settings);
  vrs_path *path = NULL;
  vrs_error error;
  assert_status(vrs_cross_validate(data, options, NULL, 0, NULL, &path, &error), VRS_ERROR_DATA,
                &error);
  assert_mentions(error.message, words);
  vrs_options_free(options);
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(messages_call_classes_and_folds_by_name) {
  assert_folds_fail("x: 1 2 3 4 5; y: a a b b c", "y=target", "loss=multinomial folds=2",
                    "class 'c' has 1 row");
  assert_folds_fail("x: 1 2 3 4; y: 5 5 9 9; f: north south south south", "y=target f=fold",
                    "loss=logistic", "class 9 has 2 rows, all in fold 'south'");
  assert_folds_fail("x: 1 2 3 4; y: 1 2 3 4; e: 0 0 1 1; f: 10 10 20 20", "y=target e=event f=fold",
                    "loss=cox", "all events are in fold '20'");
  assert_folds_fail("x: 1 2 3; y: a b b; w: 0 1 1", "y=target w=weight", "loss=logistic folds=2",
                    "only one class, 'b'");
  assert_folds_fail("x: 1 2 3; y: a b c; w: 1 1 1", "y=target w=weight", "loss=logistic folds=2",
                    "('a', 'b', 'c')");
}

TEST(an_unseen_stratum_is_called_by_name) {
  vrs_table *table = table_from("x: 1 2 4 3; y: 1 2 3 4; s: f f m m", "y=target s=stratum");
  vrs_table *other = table_from("x: 1 2; s: f other", "");
  vrs_model *model = fit_table(table, "loss=cox");
  vrs_data *data = NULL;
  double chances[2];
  vrs_error error;
  assert_ok(vrs_data_for_model(other, model, 0, &data, NULL));
  assert_status(vrs_predict_survival(model, data, (double[]){1}, 1, chances, 2, &error),
                VRS_ERROR_DATA, &error);
  assert_mentions(error.message, "row 1 is 'other'");
  vrs_data_free(data);
  vrs_model_free(model);
  vrs_table_free(other);
  vrs_table_free(table);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_lost_class_is_named_with_the_columns_that_cost_it),
      cmocka_unit_test(the_last_class_but_one_is_named_in_the_error),
      cmocka_unit_test(levels_that_look_alike_stay_apart_with_a_warning),
      cmocka_unit_test(an_unseen_level_that_looks_like_a_known_one_is_named),
      cmocka_unit_test(a_model_finds_a_level_with_either_line_break),
      cmocka_unit_test(messages_call_classes_and_folds_by_name),
      cmocka_unit_test(an_unseen_stratum_is_called_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
