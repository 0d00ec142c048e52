/* A model remembers that it was fitted with offsets, however it was made. */
#include "support/files.h"
#include "support/fit.h"
#include "support/table.h"
#include "support/team.h"

enum { kRows = 6, kVersion = 8, kRoom = 512 };
static const char kText[] = "1 1:1\n3 1:2\n2 1:3\n5 1:4\n4 1:5\n7 1:6\n";
static const double kOffsets[kRows] = {0.5, 0, 1, 0, 2, 1};

static int64_t has_offsets(const vrs_model *model) {
  int64_t value = -1;
  assert_ok(vrs_model_get_int(model, "has_offsets", &value, NULL));
  return value;
}

/* Checks the model and its saved form, and frees it. */
static void assert_remembers(vrs_model *model, int expected, int version) {
  char bytes[kRoom];
  int64_t size = 0;
  vrs_model *loaded = NULL;
  assert_ok(vrs_model_serialize(model, bytes, sizeof bytes, &size, NULL));
  assert_ok(vrs_model_deserialize(bytes, size, &loaded, NULL));
  assert_int_equal(has_offsets(model), expected);
  assert_int_equal(has_offsets(loaded), expected);
  assert_int_equal(bytes[kVersion], version);
  vrs_model_free(loaded);
  vrs_model_free(model);
}

static vrs_model *last_model(vrs_path *path) {
  vrs_model *model = NULL;
  assert_ok(vrs_path_model(path, 1, &model, NULL));
  vrs_path_free(path);
  return model;
}

TEST(single_fits_paths_and_folds_remember_in_format_1) {
  static const double penalties[] = {1, 0.1};
  static const int32_t folds[kRows] = {0, 1, 2, 0, 1, 2};
  vrs_data *data = data_from_text(kText, 1);
  vrs_options *options = options_from("loss=squared");
  for (int given = 1; given >= 0; --given) {
    assert_ok(vrs_data_set_offsets(data, given ? kOffsets : NULL, given ? kRows : 0, NULL));
    assert_int_equal(data_int(data, "has_offsets"), given);
    vrs_model *model = NULL;
    vrs_path *path = NULL;
    assert_ok(vrs_fit(data, options, &model, NULL, NULL));
    assert_remembers(model, given, 1);
    assert_ok(vrs_fit_path(data, options, penalties, 2, &path, NULL));
    assert_remembers(last_model(path), given, 1);
    assert_ok(vrs_cross_validate(data, options, penalties, 2, folds, &path, NULL));
    assert_remembers(last_model(path), given, 1);
  }
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(a_table_has_them_from_a_column_or_an_array) {
  static const char *const roles[] = {"y=target o=offset", "y=target o=exposure", "y=target"};
  for (int k = 0; k < COUNT(roles); ++k) {
    vrs_table *table = table_from("y: 1 3 2 5 4 7; x: 1 2 3 4 5 6; o: 1 2 1 2 1 3", roles[k]);
    assert_remembers(fit_table(table, "loss=squared"), k < 2, 2);
    vrs_data *data = encode_table(table, "loss=squared", 0);
    vrs_options *options = options_from("loss=squared");
    vrs_model *model = NULL;
    assert_ok(vrs_data_set_offsets(data, kOffsets, kRows, NULL));
    assert_ok(vrs_fit(data, options, &model, NULL, NULL));
    assert_remembers(model, 1, 2);
    vrs_options_free(options);
    vrs_data_free(data);
    vrs_table_free(table);
  }
}

TEST(an_older_file_remembers_its_offset_column) {
  vrs_model *model = NULL;
  assert_ok(vrs_model_load("fixtures/format_2.model", &model, NULL));
  assert_remembers(model, 1, 2);
  assert_ok(vrs_model_load("fixtures/format_1.model", &model, NULL));
  assert_remembers(model, 0, 1);
}

TEST(ranks_agree_although_only_one_has_offsets) {
  Problem problem = problem_random(SQUARED, kRows + kRows, 2, 1, 0);
  Team *team = team_for(&problem, "11", NULL);
  assert_ok(vrs_data_set_offsets(team->ranks[0].data, NULL, 0, NULL));
  assert_ok(vrs_data_set_offsets(team->ranks[1].data, kOffsets, kRows, NULL));
  assert_int_equal(has_offsets(team_fit(team)->model), 1);
  team_free(team);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(single_fits_paths_and_folds_remember_in_format_1),
      cmocka_unit_test(a_table_has_them_from_a_column_or_an_array),
      cmocka_unit_test(an_older_file_remembers_its_offset_column),
      cmocka_unit_test(ranks_agree_although_only_one_has_offsets),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
