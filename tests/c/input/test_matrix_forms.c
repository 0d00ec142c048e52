/* Every way of passing one matrix gives one fit, on every instruction set. */
#define _DEFAULT_SOURCE /* for MAP_ANONYMOUS */

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/fit.h"
#include "support/oracle.h"

enum { PADDING = 3 };

/* A read-only array that ends at a page which may not be touched, so that a write or a vector load
 * past the end is a crash. */
typedef struct {
  void *pages;
  size_t length;
} Guarded;

typedef struct {
  vrs_matrix matrix;
  Guarded arrays[3];
} Form;

static const void *guard(Guarded *guarded, const double *numbers, int count, int32_t type) {
  const size_t bytes = (size_t)count * (type == VRS_TYPE_FLOAT32 || type == VRS_TYPE_INT32 ? 4 : 8);
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  const size_t readable = (bytes / page + 1) * page;
  guarded->length = readable + page;
  char *pages =
      mmap(NULL, guarded->length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  assert_that(pages != MAP_FAILED, "mmap failed");
  guarded->pages = pages;
  void *array = pages + readable - bytes;
  for (int i = 0; i < count; ++i) {
    if (type == VRS_TYPE_FLOAT64) ((double *)array)[i] = numbers[i];
    if (type == VRS_TYPE_FLOAT32) ((float *)array)[i] = (float)numbers[i];
    if (type == VRS_TYPE_INT32) ((int32_t *)array)[i] = (int32_t)numbers[i];
    if (type == VRS_TYPE_INT64) ((int64_t *)array)[i] = (int64_t)numbers[i];
  }
  assert_int_equal(mprotect(pages, readable, PROT_READ), 0);
  assert_int_equal(mprotect(pages + readable, page, PROT_NONE), 0);
  return array;
}

static void form_free(Form *form) {
  for (int a = 0; a < COUNT(form->arrays); ++a) {
    if (form->arrays[a].pages) munmap(form->arrays[a].pages, form->arrays[a].length);
  }
}

static bool by_rows(const vrs_matrix *matrix) {
  return matrix->layout == VRS_LAYOUT_CSR || matrix->layout == VRS_LAYOUT_ROW_MAJOR;
}

static bool is_sparse(const vrs_matrix *matrix) {
  return matrix->layout == VRS_LAYOUT_CSR || matrix->layout == VRS_LAYOUT_CSC;
}

static double entry(const vrs_matrix *matrix, const double *x, int line, int place) {
  return by_rows(matrix) ? x[line * matrix->cols + place] : x[place * matrix->cols + line];
}

/* Jumbled: each line starts at its last entry, as in (2, 0, 1), and each value is stored as halves.
 */
static void store_sparse(Form *form, const double *x, int lines, int length, bool jumbled) {
  vrs_matrix *matrix = &form->matrix;
  double *values = new_doubles(2 * matrix->rows * matrix->cols);
  double *indices = new_doubles(2 * matrix->rows * matrix->cols);
  double *offsets = new_doubles(lines + 1);
  int stored = 0;
  offsets[0] = matrix->index_base;
  for (int line = 0; line < lines; ++line) {
    for (int k = 0; k < (jumbled ? 2 : 1) * length; ++k) {
      const int place = jumbled ? (k + length - 1) % length : k;
      if (entry(matrix, x, line, place) == 0) continue;
      values[stored] = entry(matrix, x, line, place) / (jumbled ? 2 : 1);
      indices[stored++] = place + matrix->index_base;
    }
    offsets[line + 1] = stored + matrix->index_base;
  }
  matrix->capacity = stored;
  matrix->values = guard(&form->arrays[0], values, stored, matrix->value_type);
  matrix->indices = guard(&form->arrays[1], indices, stored, matrix->index_type);
  matrix->offsets = guard(&form->arrays[2], offsets, lines + 1, matrix->offset_type);
  free(values);
  free(indices);
  free(offsets);
}

/* Padded: NaN lies between the lines. */
static void store_dense(Form *form, const double *x, int lines, int length, bool padded) {
  vrs_matrix *matrix = &form->matrix;
  const int stride = length + (padded ? PADDING : 0);
  const int count = (lines - 1) * stride + length;
  double *values = new_doubles(count);
  for (int k = 0; k < count; ++k) {
    values[k] = k % stride < length ? entry(matrix, x, k / stride, k % stride) : NAN;
  }
  matrix->stride = padded ? stride : 0;
  matrix->values = guard(&form->arrays[0], values, count, matrix->value_type);
  free(values);
}

enum { FLOATS = 1, IRREGULAR = 2, BASE_ONE = 4, LONG_OFFSETS = 8, LONG_INDICES = 16 };

static Form form_of(const Problem *problem, int32_t layout, unsigned variant) {
  Form form = {.matrix = {.size = sizeof(vrs_matrix),
                          .layout = layout,
                          .value_type = variant & FLOATS ? VRS_TYPE_FLOAT32 : VRS_TYPE_FLOAT64,
                          .index_base = (variant & BASE_ONE) != 0,
                          .rows = problem->rows,
                          .cols = problem->cols}};
  const int lines = by_rows(&form.matrix) ? problem->rows : problem->cols;
  const int length = by_rows(&form.matrix) ? problem->cols : problem->rows;
  double *x = problem_dense(problem);
  if (is_sparse(&form.matrix)) {
    form.matrix.offset_type = variant & LONG_OFFSETS ? VRS_TYPE_INT64 : VRS_TYPE_INT32;
    form.matrix.index_type = variant & LONG_INDICES ? VRS_TYPE_INT64 : VRS_TYPE_INT32;
    store_sparse(&form, x, lines, length, variant & IRREGULAR);
  } else {
    store_dense(&form, x, lines, length, variant & IRREGULAR);
  }
  free(x);
  return form;
}

/* Its values are floats, so that every form holds the same matrix. */
static Problem float_problem(Loss loss, int rows, int cols) {
  Problem problem = problem_random(loss, rows, cols, 0.6, cols);
  for (int e = 0; e < problem.starts[rows]; ++e) problem.values[e] = (float)problem.values[e];
  problem.l2 = 0.5;
  return problem;
}

static int64_t data_int(const vrs_data *data, const char *name) {
  int64_t value = -1;
  assert_ok(vrs_data_get_int(data, name, &value, NULL));
  return value;
}

static void expect_margins(const Problem *problem, const vrs_data *data, const Fit *fit) {
  const int outputs = problem_outputs(problem);
  const int count = problem->rows * outputs;
  double *margins = new_doubles(count);
  assert_ok(vrs_predict(fit->model, data, VRS_PREDICT_MARGIN, margins, count, NULL));
  for (int m = 0; m < count; ++m) {
    const int k = m % outputs;
    double expected = fit->point[outputs * problem->cols + k];
    for (int e = problem->starts[m / outputs]; e < problem->starts[m / outputs + 1]; ++e) {
      expected += problem->values[e] * fit->point[k * problem->cols + problem->indices[e]];
    }
    assert_near(margins[m], expected, 1e-13);
  }
  free(margins);
}

static void expect_fit(const Problem *problem, double optimum, const vrs_options *options,
                       int32_t layout, unsigned variant) {
  Form form = form_of(problem, layout, variant);
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(vrs_data_from_matrix(&form.matrix, problem->labels, &data, &error), VRS_OK, &error);
  assert_int_equal(
      data_int(data, "borrowed"),
      layout == VRS_LAYOUT_ROW_MAJOR || (layout == VRS_LAYOUT_CSR && !(variant & IRREGULAR)));
  Fit fit = fit_data(data, options);
  assert_solved(problem, &fit, optimum);
  expect_margins(problem, data, &fit);
  fit_free(&fit);
  vrs_data_free(data);
  form_free(&form);
}

static void expect_every_form(const Problem *problem, const char *method) {
  const double optimum = oracle_optimum(problem);
  vrs_options *options = problem_options(problem);
  options_apply(options, "method=%s", method);
  for (int32_t layout = VRS_LAYOUT_CSR; layout <= VRS_LAYOUT_COL_MAJOR; ++layout) {
    const unsigned variants = layout == VRS_LAYOUT_CSR || layout == VRS_LAYOUT_CSC ? 32 : 8;
    for (unsigned variant = 0; variant < variants; ++variant) {
      describe_case("%s, %s, layout %d, variant %u", method, loss_name(problem->loss), layout,
                    variant);
      expect_fit(problem, optimum, options, layout, variant);
    }
  }
  vrs_options_free(options);
}

TEST(every_form_with_every_method) {
  Problem problem = float_problem(LOGISTIC, 23, 7);
  for (int m = 0; m < METHOD_COUNT; ++m) {
    if (strcmp(method_names[m], "sgd") != 0) expect_every_form(&problem, method_names[m]);
  }
  problem_free(&problem);
}

TEST(every_form_with_every_loss_and_l1) {
  for (Loss loss = 0; loss < LOSS_COUNT; ++loss) {
    Problem problem = float_problem(loss, 19, 5);
    problem.l1 = 0.03;
    problem.standardize = true;
    expect_every_form(&problem, "auto");
    problem_free(&problem);
  }
}

static void expect_kernels(const char *instruction_set, Loss loss, int cols, const char *method) {
  Problem problem = float_problem(loss, 130 + cols, cols);
  const double optimum = oracle_optimum(&problem);
  vrs_options *options = problem_options(&problem);
  options_apply(options, "method=%s instruction_set=%s", method, instruction_set);
  for (unsigned variant = 0; variant < 2; ++variant) {
    describe_case("%s, %s, %s, %d columns, variant %u", instruction_set, method, loss_name(loss),
                  cols, variant);
    expect_fit(&problem, optimum, options, VRS_LAYOUT_CSR, variant);
    expect_fit(&problem, optimum, options, VRS_LAYOUT_ROW_MAJOR, variant);
  }
  vrs_options_free(options);
  problem_free(&problem);
}

static void expect_instruction_set(const char *name) {
  Problem problem = float_problem(LOGISTIC, 10, 2);
  Fit fit = fit_problem(&problem, "instruction_set=%s", name);
  problem_free(&problem);
  if (fit.status == VRS_ERROR_UNSUPPORTED && strcmp(name, "baseline") != 0) {
    assert_mentions(fit.error.message, name);
    print_message("skipped: this processor has no %s\n", name);
    skip();
  }
  assert_status(fit.status, VRS_OK, &fit.error);
  assert_string_equal(report_text(fit.report, "instruction_set"), name);
  fit_free(&fit);

  /* Widths on both sides of each vector length. */
  for (int cols = 1; cols <= 36; ++cols)
    expect_kernels(name, (Loss)(cols % LOSS_COUNT), cols, "auto");
  for (int m = 1; m < METHOD_COUNT; ++m) {
    if (strcmp(method_names[m], "sgd") != 0) expect_kernels(name, LOGISTIC, 19, method_names[m]);
  }
}

TEST(baseline_kernels) { expect_instruction_set("baseline"); }
TEST(avx2_kernels) { expect_instruction_set("avx2"); }
TEST(avx512_kernels) { expect_instruction_set("avx512"); }

TEST(a_copied_matrix_outlives_its_buffers) {
  Problem problem = float_problem(LOGISTIC, 23, 7);
  vrs_options *options = problem_options(&problem);
  for (int32_t layout = VRS_LAYOUT_CSR; layout <= VRS_LAYOUT_COL_MAJOR; ++layout) {
    describe_case("layout %d", layout);
    Form form = form_of(&problem, layout, FLOATS | BASE_ONE);
    form.matrix.flags = by_rows(&form.matrix) ? VRS_MATRIX_COPY : 0;
    vrs_data *data = NULL;
    assert_ok(vrs_data_from_matrix(&form.matrix, problem.labels, &data, NULL));
    assert_int_equal(data_int(data, "borrowed"), 0);
    form_free(&form);
    Fit fit = fit_data(data, options);
    assert_solved(&problem, &fit, oracle_optimum(&problem));
    fit_free(&fit);
    vrs_data_free(data);
  }
  vrs_options_free(options);
  problem_free(&problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_form_with_every_method),
      cmocka_unit_test(every_form_with_every_loss_and_l1),
      cmocka_unit_test(baseline_kernels),
      cmocka_unit_test(avx2_kernels),
      cmocka_unit_test(avx512_kernels),
      cmocka_unit_test(a_copied_matrix_outlives_its_buffers),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
