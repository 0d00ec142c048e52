/* Models that were fitted on a table, and prediction by name. With one factor and no penalty, a
 * Poisson fit gives each level its claims over its exposure. */
#include <math.h>

#include "support/fit.h"
#include "support/table.h"
#include "support/team.h"

static const char kExact[] = "loss=poisson l2=0 tolerance=1e-14";

/* The rates are Bern 2, Oslo 3 and Rome 0.5. */
static int fit_claims(void **state) {
  vrs_table *table =
      table_from("claims: 1 5 2 4 1; years: 1 2 1 1 3; city: Rome Oslo Bern Oslo Rome",
                 "claims=target years=exposure");
  vrs_model *fitted = fit_table(table, kExact);
  char bytes[1024];
  int64_t size = 0;
  assert_ok(vrs_model_serialize(fitted, bytes, sizeof bytes, &size, NULL));
  assert_ok(vrs_model_deserialize(bytes, size, (vrs_model **)state, NULL));
  vrs_model_free(fitted);
  vrs_table_free(table);
  return 0;
}

static int free_model(void **state) {
  vrs_model_free(*state);
  return 0;
}

static vrs_status encode_for(const vrs_model *model, const char *text, const char *roles,
                             int32_t flags, vrs_data **data, vrs_error *error) {
  vrs_table *table = table_from(text, roles);
  const vrs_status status = vrs_data_for_model(table, model, flags, data, error);
  vrs_table_free(table);
  return status;
}

/* Returns the data, for vrs_data_free(). */
static vrs_data *assert_predicts(const vrs_model *model, const char *text, const char *roles,
                                 const double *expected, int count) {
  vrs_data *data = NULL;
  vrs_error error;
  double out[8];
  assert_status(encode_for(model, text, roles, 0, &data, &error), VRS_OK, &error);
  assert_int_equal(data_int(data, "rows"), count);
  assert_status(vrs_predict(model, data, VRS_PREDICT_RESPONSE, out, 8, &error), VRS_OK, &error);
  for (int i = 0; i < count; ++i) assert_near(out[i], expected[i], 1e-6);
  return data;
}

static void assert_refuses(const vrs_model *model, const char *text, const char *roles,
                           int32_t flags, const char *words) {
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(encode_for(model, text, roles, flags, &data, &error), VRS_ERROR_DATA, &error);
  assert_mentions(error.message, words);
}

static void a_model_keeps_its_names(void **state) {
  assert_string_equal(model_names(*state, "coefficients"), "city=Oslo city=Rome");
  const char *roles[][2] = {{"target", "claims"}, {"exposure", "years"}, {"offset", ""}};
  for (int k = 0; k < COUNT(roles); ++k) {
    const char *name = NULL;
    assert_ok(vrs_model_get_text(*state, roles[k][0], &name, NULL));
    assert_string_equal(name, roles[k][1]);
  }
  double w[2];
  assert_ok(vrs_model_coefficients(*state, w, 2, NULL));
  assert_near(w[0], log(1.5), 1e-6);
  assert_near(w[1], log(0.25), 1e-6);
}

static void columns_are_found_by_name(void **state) {
  vrs_data_free(
      assert_predicts(*state, "city: Rome Oslo; note: a NA; years: 4 1", "", (double[]){2, 3}, 2));
  vrs_data_free(assert_predicts(*state, "city: Oslo", "years=dropped", (double[]){3}, 1));
  vrs_data_free(assert_predicts(*state, "city: Oslo; t: 2; o: 1", "t=exposure o=offset",
                                (double[]){6 * exp(1)}, 1));
  vrs_data_free(assert_predicts(*state, "city: NA NA; years: 1 1", "", NULL, 0));
  assert_refuses(*state, "City: Rome; years: 1", "", 0, "no column 'city'|nearest is 'City'");
  assert_refuses(*state, "city: Rome", "", 0, "no column 'years'|exposure");
  assert_refuses(*state, "city: Rome Rome; years: '1 one", "", 0, "'years'|numbers|'one'");
  assert_refuses(*state, "city: Rome; years: 1", "", VRS_TABLE_LABELS, "'claims'|target");
  assert_refuses(*state, "city: NA; years: 1", "", VRS_TABLE_REFUSE_MISSING, "'city'|row 0");
}

static void an_unseen_level_counts_as_none_and_is_reported(void **state) {
  vrs_data *data = assert_predicts(*state, "years: 1 1 1 1 1; city: Riga Oslo NA Riga Kyiv", "",
                                   (double[]){2, 3, 2, 2}, 4);
  assert_true(data_int(data, "unseen_rows") == 3 && data_int(data, "dropped_rows") == 1);
  assert_int_equal(data_column(data, 0).unseen, 3);
  assert_string_equal(data_column(data, 0).first_unseen, "Riga");
  vrs_data_free(data);
}

static void data_with_other_levels_is_refused(void **state) {
  vrs_table *table = table_from("city: Kyiv Oslo Rome", "");
  vrs_data *data = encode_table(table, kExact, 0);
  double out[3];
  vrs_error error;
  assert_status(vrs_predict(*state, data, VRS_PREDICT_MARGIN, out, 3, &error), VRS_ERROR_DATA,
                &error);
  assert_mentions(error.message, "vrs_data_for_model");
  assert_status(vrs_score(*state, data, "deviance", out, &error), VRS_ERROR_DATA, &error);
  assert_mentions(error.message, "vrs_data_for_model");
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(numbers_and_their_text_are_the_same_level) {
  vrs_table *table = table_from("y: 1 2 4; zip: '007 '10 x", "y=target");
  vrs_model *model = fit_table(table, kExact);
  vrs_data_free(assert_predicts(model, "zip: 10 7", "", (double[]){2, 1}, 2));
  vrs_data *data = assert_predicts(model, "zip: '010", "", (double[]){1}, 1);
  assert_int_equal(data_int(data, "unseen_rows"), 1);
  vrs_data_free(data);
  vrs_model_free(model);
  vrs_table_free(table);

  table = table_from("y: 1 2; hour: 5 10", "y=target hour=categorical");
  model = fit_table(table, kExact);
  vrs_data_free(assert_predicts(model, "hour: '10 '10.0", "", (double[]){2, 2}, 2));
  vrs_model_free(model);
  vrs_table_free(table);
}

TEST(classes_keep_their_names) {
  vrs_table *table = table_from("y: dog cat ant eel dog cat; x: 1 -1 0 9 2 -2; w: 1 1 0 1 1 1",
                                "y=target w=weight");
  vrs_model *model = fit_table(table, "loss=multinomial l2=0.01");
  assert_string_equal(model_names(model, "classes"), "cat dog eel");
  vrs_data *data = NULL;
  double out[3];
  assert_ok(encode_for(model, "x: 10 -3 1.5; y: eel cat cat", "", VRS_TABLE_LABELS, &data, NULL));
  assert_ok(vrs_predict(model, data, VRS_PREDICT_CLASS, out, 3, NULL));
  assert_true(out[0] == 2 && out[1] == 0 && out[2] == 1);
  assert_ok(vrs_score(model, data, "error_rate", out, NULL));
  assert_near(out[0], 1.0 / 3, 1e-15);
  vrs_data_free(data);
  assert_refuses(model, "x: 1; y: fox", "", VRS_TABLE_LABELS, "'fox'|classes");
  vrs_model_free(model);

  /* Encoded for a classifier, then fitted as quantities. */
  data = encode_table(table, "loss=multinomial", 0);
  vrs_options *options = options_from("loss=squared");
  assert_status(vrs_fit(data, options, &model, NULL, NULL), VRS_ERROR_DATA, NULL);
  vrs_options_free(options);
  vrs_data_free(data);
  vrs_table_free(table);
}

TEST(the_models_of_a_path_share_the_names_of_their_data) {
  vrs_table *table = table_from("y: 1 2 4 3; c: a b a b", "y=target");
  vrs_options *options = options_from("loss=squared path_length=2");
  vrs_data *data = encode_table(table, " ", 0);
  vrs_path *path = NULL;
  assert_ok(vrs_fit_path(data, options, NULL, 0, &path, NULL));
  const char *of_data[2];
  const char *of_model[2];
  int64_t count = 0;
  assert_ok(vrs_data_names(data, "levels", of_data, 2, &count, NULL));
  vrs_data_free(data);
  for (int index = 0; index < 2; ++index) {
    vrs_model *model = NULL;
    assert_ok(vrs_path_model(path, index, &model, NULL));
    assert_ok(vrs_model_names(model, "levels", of_model, 2, &count, NULL));
    assert_ptr_equal(of_model[1], of_data[1]);
    assert_string_equal(of_model[1], "b");
    vrs_model_free(model);
  }
  vrs_path_free(path);
  vrs_options_free(options);
  vrs_table_free(table);
}

/* Without features, the hazard at each death is 1 over the rows at risk in its stratum. */
TEST(strata_are_matched_by_name) {
  vrs_table *table = table_from("days: 1 2 3 1 2; died: 1 0 1 1 0; ward: west west west east east",
                                "days=target died=event ward=stratum");
  vrs_model *model = fit_table(table, "loss=cox");
  vrs_data *data = NULL;
  double out[2];
  assert_ok(encode_for(model, "ward: west", "", 0, &data, NULL));
  assert_ok(vrs_predict_survival(model, data, (double[]){2.5}, 1, out, 1, NULL));
  assert_near(out[0], exp(-1.0 / 3), 1e-12);
  vrs_data_free(data);
  assert_ok(encode_for(model, "ward: north east", "", 0, &data, NULL));
  assert_string_equal(data_column(data, 2).first_unseen, "north");
  assert_status(vrs_predict_survival(model, data, (double[]){2.5}, 1, out, 2, NULL), VRS_ERROR_DATA,
                NULL);
  vrs_data_free(data);
  vrs_model_free(model);
  vrs_table_free(table);
}

TEST(ranks_must_have_the_same_levels) {
  Problem problem = problem_random(SQUARED, 4, 2, 1, 0);
  const char *seconds[] = {"y: 3 4; c: b a", "y: 3 4; c: b z"};
  for (int k = 0; k < COUNT(seconds); ++k) {
    Team *team = team_for(&problem, "11", NULL);
    for (int rank = 0; rank < 2; ++rank) {
      vrs_table *table = table_from(rank == 0 ? "y: 1 2; c: a b" : seconds[k], "y=target");
      vrs_data_free(team->ranks[rank].data);
      team->ranks[rank].data = encode_table(table, " ", 0);
      vrs_table_free(table);
    }
    assert_status(team_fit(team)->status, k == 0 ? VRS_OK : VRS_ERROR_DATA, NULL);
    if (k > 0) assert_all_told(team, "levels");
    team_free(team);
  }
  problem_free(&problem);
}

TEST(a_model_without_names_says_so) {
  vrs_model *model = NULL;
  vrs_data *data = NULL;
  assert_ok(vrs_model_create("squared", 1, 1, (double[]){1}, (double[]){0}, NULL, 0, &model, NULL));
  assert_string_equal(model_names(model, "coefficients"), "");
  assert_status(encode_for(model, "x: 1", "", 0, &data, NULL), VRS_ERROR_UNSUPPORTED, NULL);
  vrs_model_free(model);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_model_keeps_its_names),
      cmocka_unit_test(columns_are_found_by_name),
      cmocka_unit_test(an_unseen_level_counts_as_none_and_is_reported),
      cmocka_unit_test(data_with_other_levels_is_refused),
      cmocka_unit_test(numbers_and_their_text_are_the_same_level),
      cmocka_unit_test(classes_keep_their_names),
      cmocka_unit_test(the_models_of_a_path_share_the_names_of_their_data),
      cmocka_unit_test(strata_are_matched_by_name),
      cmocka_unit_test(ranks_must_have_the_same_levels),
      cmocka_unit_test(a_model_without_names_says_so),
  };
  return cmocka_run_group_tests(tests, fit_claims, free_model);
}
