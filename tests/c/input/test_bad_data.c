/* Bad buffers, labels and arguments get a status and a message with the value, place and rule. */
#include <math.h>
#include <stdio.h>

#include "support/fit.h"
#include "support/sum.h"

typedef struct {
  int64_t offsets[4];
  int64_t indices[5];
  double values[5];
  double labels[3];
  vrs_matrix matrix;
} Sample;

/* A sound 3 x 4 matrix, for a test to spoil. */
static void reset(Sample *sample) {
  *sample = (Sample){{0, 2, 3, 5},
                     {0, 2, 1, 0, 3},
                     {1, 2, 3, 4, 5},
                     {0, 1, 1},
                     {.size = sizeof(vrs_matrix),
                      .layout = VRS_LAYOUT_CSR,
                      .value_type = VRS_TYPE_FLOAT64,
                      .offset_type = VRS_TYPE_INT64,
                      .index_type = VRS_TYPE_INT64,
                      .rows = 3,
                      .cols = 4,
                      .values = sample->values,
                      .offsets = sample->offsets,
                      .indices = sample->indices}};
}

static void expect_refusal(const Sample *sample, vrs_status status, const char *words) {
  vrs_error error;
  vrs_data *data = (vrs_data *)&error; /* must be overwritten */
  assert_status(vrs_data_from_matrix(&sample->matrix, sample->labels, &data, &error), status,
                &error);
  assert_mentions(error.message, words);
  assert_null(data);
  assert_status(vrs_data_from_matrix(&sample->matrix, sample->labels, &data, NULL), status, NULL);
}

/* Applies `damage`, an expression in `s`, to a sound sample. */
#define REFUSED(damage, status, words) \
  do {                                 \
    Sample s;                          \
    reset(&s);                         \
    damage;                            \
    describe_case("%s", #damage);      \
    expect_refusal(&s, status, words); \
  } while (0)

TEST(bad_descriptors) {
  REFUSED(s.matrix.size = 8, VRS_ERROR_ARGUMENT, "size|8");
  REFUSED(s.matrix.layout = 77, VRS_ERROR_ARGUMENT, "layout|77");
  REFUSED(s.matrix.value_type = VRS_TYPE_INT32, VRS_ERROR_ARGUMENT, "value_type|3");
  REFUSED(s.matrix.offset_type = 0, VRS_ERROR_ARGUMENT, "offset_type|0");
  REFUSED(s.matrix.index_type = VRS_TYPE_FLOAT64, VRS_ERROR_ARGUMENT, "index_type|1");
  REFUSED(s.matrix.index_base = 2, VRS_ERROR_ARGUMENT, "index_base|2|0 or 1");
  REFUSED(s.matrix.flags = 64, VRS_ERROR_ARGUMENT, "flags|64");
  REFUSED(s.matrix.rows = -3, VRS_ERROR_ARGUMENT, "rows|-3|negative");
  REFUSED(s.matrix.cols = -4, VRS_ERROR_ARGUMENT, "cols|-4|negative");
  REFUSED(s.matrix.cols = VRS_MAX_COLS + 1, VRS_ERROR_LIMIT, "268435457|268435456");
  REFUSED(s.matrix.rows = INT64_MAX, VRS_ERROR_LIMIT, "rows|limit");
  REFUSED(s.matrix.values = NULL, VRS_ERROR_ARGUMENT, "values|NULL");
  REFUSED(s.matrix.offsets = NULL, VRS_ERROR_ARGUMENT, "offsets|NULL");
  REFUSED(s.matrix.indices = NULL, VRS_ERROR_ARGUMENT, "indices|NULL");
  REFUSED(s.matrix.values = (char *)s.values + 1, VRS_ERROR_ARGUMENT, "values|align");
}

TEST(bad_dense_shapes) {
  REFUSED((s.matrix.layout = VRS_LAYOUT_ROW_MAJOR, s.matrix.stride = 3), VRS_ERROR_ARGUMENT,
          "stride|3|4");
  REFUSED((s.matrix.layout = VRS_LAYOUT_COL_MAJOR, s.matrix.stride = -3), VRS_ERROR_ARGUMENT,
          "stride|-3");
  REFUSED((s.matrix.layout = VRS_LAYOUT_ROW_MAJOR, s.matrix.capacity = 5), VRS_ERROR_DATA,
          "12|capacity|5");
  REFUSED((s.matrix.layout = VRS_LAYOUT_ROW_MAJOR, s.matrix.stride = INT64_MAX), VRS_ERROR_LIMIT,
          "9223372036854775807");
}

TEST(bad_offsets_and_indices) {
  REFUSED(s.offsets[0] = 1, VRS_ERROR_DATA, "offsets|start|1");
  REFUSED(s.offsets[2] = 1, VRS_ERROR_DATA, "offsets|from 2 to 1|row 1");
  REFUSED(s.offsets[3] = INT64_MIN, VRS_ERROR_DATA, "offsets|row 2");
  REFUSED((s.offsets[3] = 6, s.matrix.capacity = 5), VRS_ERROR_DATA, "6|capacity|5");
  REFUSED(s.indices[2] = 4, VRS_ERROR_DATA, "row 1|index 4|0 and 3");
  REFUSED(s.indices[3] = -1, VRS_ERROR_DATA, "row 2|index -1");
  REFUSED(s.indices[2] = 4294967297, VRS_ERROR_DATA, "row 1|4294967297");
  REFUSED(s.indices[0] = INT64_MIN, VRS_ERROR_DATA, "row 0|-9223372036854775808");
  REFUSED((s.matrix.layout = VRS_LAYOUT_CSC, s.matrix.rows = s.matrix.cols = 3), VRS_ERROR_DATA,
          "column 2|row index 3");
}

TEST(positions_count_from_the_index_base) {
  Sample sample;
  reset(&sample);
  sample.matrix.index_base = 1;
  for (int i = 0; i < 4; ++i) ++sample.offsets[i];
  expect_refusal(&sample, VRS_ERROR_DATA, "row 1|index 0|1 and 4");
  for (int e = 0; e < 5; ++e) ++sample.indices[e];
  sample.values[4] = NAN;
  expect_refusal(&sample, VRS_ERROR_DATA, "row 3|column 4");
}

TEST(values_that_are_huge_or_not_finite) {
  REFUSED(s.values[4] = 1e80, VRS_ERROR_DATA, "row 2|column 3|1e+80|1e+30");
  REFUSED(s.values[1] = -1e200, VRS_ERROR_DATA, "row 0|column 2|-1e+200");
  REFUSED(s.values[2] = NAN, VRS_ERROR_DATA, "row 1|column 1|finite");
  REFUSED(s.values[3] = -INFINITY, VRS_ERROR_DATA, "row 2|column 0|finite");
  REFUSED((s.indices[1] = 0, s.values[0] = s.values[1] = 1e30), VRS_ERROR_DATA, "row 0|column 0");
  REFUSED(s.labels[1] = NAN, VRS_ERROR_DATA, "label|row 1|finite");
  REFUSED(s.labels[2] = 1e200, VRS_ERROR_DATA, "label|row 2|1e+200");
}

/* The check is vectorised, so try every position in a vector and in its remainder. */
TEST(a_bad_value_is_found_wherever_it_lies) {
  enum { ROWS = 3, COLS = 37, SIZE = ROWS * COLS };
  const float bad_values[] = {NAN, INFINITY, -2e30F};
  int32_t indices[SIZE];
  for (int k = 0; k < SIZE; ++k) indices[k] = k % COLS;
  for (int run = 0; run < 6 * SIZE; ++run) {
    const int place = run % SIZE;
    float floats[SIZE] = {0};
    double doubles[SIZE] = {0};
    doubles[place] = floats[place] = bad_values[place % 3];
    const bool single = run / SIZE % 2;
    const int32_t layouts[] = {VRS_LAYOUT_CSR, VRS_LAYOUT_ROW_MAJOR, VRS_LAYOUT_COL_MAJOR};
    const Sample sample = {.matrix = {.size = sizeof(vrs_matrix),
                                      .layout = layouts[run / SIZE / 2],
                                      .value_type = single ? VRS_TYPE_FLOAT32 : VRS_TYPE_FLOAT64,
                                      .offset_type = VRS_TYPE_INT32,
                                      .index_type = VRS_TYPE_INT32,
                                      .rows = ROWS,
                                      .cols = COLS,
                                      .values = single ? (void *)floats : (void *)doubles,
                                      .offsets = (int32_t[]){0, COLS, SIZE - COLS, SIZE},
                                      .indices = indices}};
    const bool by_columns = sample.matrix.layout == VRS_LAYOUT_COL_MAJOR;
    char words[64];
    (void)snprintf(words, sizeof words, "row %d, column %d ",
                   by_columns ? place % ROWS : place / COLS,
                   by_columns ? place / ROWS : place % COLS);
    expect_refusal(&sample, VRS_ERROR_DATA, words);
  }
}

#define assert_refused(call, status, words) \
  do {                                      \
    assert_status(call, status, &error);    \
    assert_mentions(error.message, words);  \
  } while (0)

TEST(bad_weights_and_offsets_leave_the_data_as_it_was) {
  Problem problem = problem_random(LOGISTIC, 3, 2, 1, 0);
  problem.weights = copy_doubles((double[]){1, 2, 3}, 3);
  problem.offsets = copy_doubles((double[]){0.5, 0, -1}, 3);
  vrs_data *data = problem_data(&problem);
  Fit before = fit_data(data, NULL);
  vrs_error error;
  assert_refused(vrs_data_set_weights(data, (double[]){1, -2.5, 1}, 3, &error), VRS_ERROR_DATA,
                 "weight|row 1|-2.5|negative");
  assert_refused(vrs_data_set_weights(data, (double[]){1, 1, INFINITY}, 3, &error), VRS_ERROR_DATA,
                 "weight|row 2|finite");
  assert_refused(vrs_data_set_weights(data, (double[]){1, 1}, 2, &error), VRS_ERROR_ARGUMENT,
                 "2 weights|3 rows");
  assert_refused(vrs_data_set_weights(data, NULL, 3, &error), VRS_ERROR_ARGUMENT, "weights|NULL");
  assert_refused(vrs_data_set_offsets(data, (double[]){NAN, 1, 1}, 3, &error), VRS_ERROR_DATA,
                 "offset|row 0|finite");
  assert_refused(vrs_data_set_offsets(data, (double[]){1, 1}, 2, &error), VRS_ERROR_ARGUMENT,
                 "2 offsets|3 rows");
  assert_refused(vrs_data_set_offsets(data, (double[]){1}, -1, &error), VRS_ERROR_ARGUMENT, "-1");
  Fit after = fit_data(data, NULL);
  assert_same_bits(&before, &after);
  fit_free(&before);
  fit_free(&after);
  vrs_data_free(data);
  problem_free(&problem);
}

static void expect_unfit(const char *loss, int rows, const double *labels, const double *weights,
                         const char *words) {
  describe_case("%s, expecting %s", loss, words);
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_csr(rows, 1, (int32_t[]){0, 1, 2, 3}, (int32_t[3]){0},
                              (double[]){1, 2, 3}, labels, &data, NULL));
  if (weights) assert_ok(vrs_data_set_weights(data, weights, rows, NULL));
  vrs_options *options = options_from("loss=%s", loss);
  const Fit fit = fit_data(data, options);
  assert_status(fit.status, VRS_ERROR_DATA, &fit.error);
  assert_mentions(fit.error.message, words);
  vrs_options_free(options);
  vrs_data_free(data);
}

TEST(labels_and_weights_that_do_not_suit_the_loss) {
  expect_unfit("logistic", 3, (double[]){7, 7, 7}, NULL, "7|two");
  expect_unfit("multinomial", 3, (double[]){7, 7, 7}, NULL, "7|two");
  expect_unfit("logistic", 3, (double[]){7, 8, 7}, (double[]){1, 0, 1}, "7|two");
  expect_unfit("logistic", 3, (double[]){7, 8, 9}, NULL, "multinomial");
  expect_unfit("squared_hinge", 3, (double[]){7, 8, 9}, NULL, "multinomial");
  expect_unfit("poisson", 3, (double[]){1, 0, -4}, NULL, "row 2|-4|poisson");
  expect_unfit("squared", 3, (double[]){1, 2, 3}, (double[]){0, 0, 0}, "weight|0");
  expect_unfit("squared", 3, NULL, NULL, "labels");
  expect_unfit("squared", 0, (double[]){0}, NULL, "rows");
}

TEST(a_continuous_response_is_too_many_classes) {
  Problem problem = problem_random(SQUARED, VRS_MAX_CLASSES + 1, 1, 1, 0);
  const Fit fit = fit_problem(&problem, "loss=multinomial");
  assert_status(fit.status, VRS_ERROR_LIMIT, &fit.error);
  assert_mentions(fit.error.message, "10000");
  problem_free(&problem);
}

TEST(offsets_must_match_the_outputs) {
  Problem problem = problem_random(MULTINOMIAL, 10, 2, 1, 0);
  vrs_data *data = problem_data(&problem);
  const double zeros[30] = {0};
  for (int many = 0; many < 2; ++many) {
    assert_ok(vrs_data_set_offsets(data, zeros, many ? 30 : 10, NULL));
    vrs_options *options = options_from("loss=%s", many ? "squared" : "multinomial");
    const Fit fit = fit_data(data, options);
    assert_status(fit.status, VRS_ERROR_DATA, &fit.error);
    assert_mentions(fit.error.message, "offset");
    vrs_options_free(options);
  }
  vrs_data_free(data);
  problem_free(&problem);
}

TEST(bad_arguments_to_a_fit_and_its_results) {
  Problem problem = problem_random(LOGISTIC, 10, 3, 1, 0);
  vrs_data *data = problem_data(&problem);
  Fit fit = fit_data(data, NULL);
  vrs_error error;
  vrs_model *model = fit.model;
  vrs_report *report = fit.report;
  assert_refused(vrs_fit(NULL, NULL, &model, &report, &error), VRS_ERROR_ARGUMENT, "data|NULL");
  assert_true(!model && !report);
  assert_refused(vrs_fit(data, NULL, NULL, NULL, &error), VRS_ERROR_ARGUMENT, "model|NULL");
  assert_refused(vrs_data_from_matrix(NULL, NULL, &(vrs_data *){NULL}, &error), VRS_ERROR_ARGUMENT,
                 "matrix|NULL");

  double out[4] = {7, 7, 7, 7};
  assert_refused(vrs_model_coefficients(fit.model, out, 2, &error), VRS_ERROR_ARGUMENT, "2|3");
  assert_refused(vrs_model_intercepts(fit.model, NULL, 1, &error), VRS_ERROR_ARGUMENT, "NULL");
  assert_refused(vrs_data_labels(data, out, 4, &error), VRS_ERROR_ARGUMENT, "4|10");
  assert_refused(vrs_report_get_real(fit.report, "objektive", out, &error), VRS_ERROR_ARGUMENT,
                 "objektive");
  assert_refused(vrs_report_get_real(fit.report, NULL, out, &error), VRS_ERROR_ARGUMENT, "NULL");
  vrs_record record = {.size = sizeof record};
  assert_refused(vrs_report_record(fit.report, -1, &record, &error), VRS_ERROR_ARGUMENT, "-1");
  assert_refused(vrs_report_record(fit.report, report_snapshots(fit.report), &record, &error),
                 VRS_ERROR_ARGUMENT, "snapshot");
  record.size = 0;
  assert_refused(vrs_report_record(fit.report, 0, &record, &error), VRS_ERROR_ARGUMENT, "size");

  assert_refused(vrs_minimize(0, 4, sum_of_rows, &problem, NULL, out, NULL, &error),
                 VRS_ERROR_ARGUMENT, "terms|0");
  assert_refused(vrs_minimize(10, -4, sum_of_rows, &problem, NULL, out, NULL, &error),
                 VRS_ERROR_ARGUMENT, "dimension|-4");
  assert_refused(vrs_minimize(10, 4294967297, sum_of_rows, &problem, NULL, out, NULL, &error),
                 VRS_ERROR_LIMIT, "4294967297");
  assert_refused(vrs_minimize(10, 4, NULL, &problem, NULL, out, NULL, &error), VRS_ERROR_ARGUMENT,
                 "NULL");
  assert_refused(vrs_minimize(10, 4, sum_of_rows, &problem, NULL, NULL, NULL, &error),
                 VRS_ERROR_ARGUMENT, "NULL");
  assert_refused(
      vrs_minimize(10, 4, sum_of_rows, &problem, NULL, (double[]){0, 0, NAN, 0}, NULL, &error),
      VRS_ERROR_ARGUMENT, "2|finite");
  for (int j = 0; j < 4; ++j) assert_near(out[j], 7, 0);

  assert_ok(vrs_model_intercepts(fit.model, out, 1, &error));
  assert_string_equal(error.message, "");
  fit_free(&fit);
  vrs_data_free(data);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bad_descriptors),
      cmocka_unit_test(bad_dense_shapes),
      cmocka_unit_test(bad_offsets_and_indices),
      cmocka_unit_test(positions_count_from_the_index_base),
      cmocka_unit_test(values_that_are_huge_or_not_finite),
      cmocka_unit_test(a_bad_value_is_found_wherever_it_lies),
      cmocka_unit_test(bad_weights_and_offsets_leave_the_data_as_it_was),
      cmocka_unit_test(labels_and_weights_that_do_not_suit_the_loss),
      cmocka_unit_test(a_continuous_response_is_too_many_classes),
      cmocka_unit_test(offsets_must_match_the_outputs),
      cmocka_unit_test(bad_arguments_to_a_fit_and_its_results),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
