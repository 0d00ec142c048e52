/* Conversions of matrices large enough to be split into bands and tiles. */
#include <stdlib.h>

#include "support/check.h"
#include "support/problem.h"

enum { ROWS = 3001, COLS = 37 };

static vrs_matrix held_by(const vrs_data *data) {
  vrs_matrix held = {.size = sizeof held};
  assert_ok(vrs_data_matrix(data, &held, NULL));
  return held;
}

static void expect_csc_to_give_the_rows(bool reversed) {
  Problem problem = problem_random(SQUARED, ROWS, COLS, 0.7, 1);
  double *dense = problem_dense(&problem);
  const int entries = problem.starts[ROWS];
  int64_t starts[COLS + 1] = {1};
  int64_t *indices = allocate(entries, sizeof *indices);
  double *values = new_doubles(entries);
  int stored = 0;
  for (int j = 0; j < COLS; ++j) {
    for (int k = 0; k < ROWS; ++k) {
      const int i = reversed ? ROWS - 1 - k : k;
      if (dense[i * COLS + j] == 0) continue;
      indices[stored] = i + 1;
      values[stored++] = dense[i * COLS + j];
    }
    starts[j + 1] = stored + 1;
  }
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_CSC,
                             .value_type = VRS_TYPE_FLOAT64,
                             .offset_type = VRS_TYPE_INT64,
                             .index_type = VRS_TYPE_INT64,
                             .index_base = 1,
                             .rows = ROWS,
                             .cols = COLS,
                             .values = values,
                             .offsets = starts,
                             .indices = indices};
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_matrix(&matrix, NULL, &data, NULL));
  const vrs_matrix held = held_by(data);
  for (int i = 0; i <= ROWS; ++i)
    assert_int_equal(((const int64_t *)held.offsets)[i], problem.starts[i]);
  assert_memory_equal(held.indices, problem.indices, entries * sizeof(int32_t));
  assert_memory_equal(held.values, problem.values, entries * sizeof(double));
  vrs_data_free(data);
  free(values);
  free(indices);
  free(dense);
  problem_free(&problem);
}

TEST(sorted_columns_become_rows) { expect_csc_to_give_the_rows(false); }
TEST(unsorted_columns_become_rows) { expect_csc_to_give_the_rows(true); }

TEST(padded_column_major_floats_become_packed_rows_of_floats) {
  enum { STRIDE = ROWS + 3, SPAN = STRIDE * COLS };
  float *values = allocate(SPAN, sizeof *values);
  for (int k = 0; k < SPAN; ++k) values[k] = (float)k;
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_COL_MAJOR,
                             .value_type = VRS_TYPE_FLOAT32,
                             .rows = ROWS,
                             .cols = COLS,
                             .stride = STRIDE,
                             .values = values};
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_matrix(&matrix, NULL, &data, NULL));
  const vrs_matrix held = held_by(data);
  assert_int_equal(held.value_type, VRS_TYPE_FLOAT32);
  for (int i = 0; i < ROWS; ++i) {
    for (int j = 0; j < COLS; ++j)
      assert_near(((const float *)held.values)[i * held.stride + j], j * STRIDE + i, 0);
  }
  vrs_data_free(data);
  free(values);
}

TEST(repeated_floats_are_summed_in_double) {
  const int32_t offsets[] = {0, 3};
  const int32_t indices[] = {1, 0, 1};
  const float values[] = {16777216, 5, 1};
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_CSR,
                             .value_type = VRS_TYPE_FLOAT32,
                             .offset_type = VRS_TYPE_INT32,
                             .index_type = VRS_TYPE_INT32,
                             .rows = 1,
                             .cols = 2,
                             .values = values,
                             .offsets = offsets,
                             .indices = indices};
  vrs_data *data = NULL;
  assert_ok(vrs_data_from_matrix(&matrix, NULL, &data, NULL));
  const vrs_matrix held = held_by(data);
  const double sums[] = {5, 16777217};
  assert_int_equal(held.value_type, VRS_TYPE_FLOAT64);
  assert_memory_equal(held.values, sums, sizeof sums);
  vrs_data_free(data);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sorted_columns_become_rows),
      cmocka_unit_test(unsorted_columns_become_rows),
      cmocka_unit_test(padded_column_major_floats_become_packed_rows_of_floats),
      cmocka_unit_test(repeated_floats_are_summed_in_double),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
