/* What a C caller gets, for the Julia and Rust tests and benchmarks to compare with.
 *
 *     reference FILE LOSS [REPEATS [csr|dense|sum [OPTION VALUE]...]]
 *
 * Fits LIBSVM text held as CSR or row-major, or minimises its squared residuals through a callback.
 * Prints the bits of the coefficients and intercepts, or with REPEATS above 0 the least seconds. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <vrsolver.h>

typedef struct {
  vrs_matrix csr;
  double *labels;
} problem;

static vrs_error error;

static void check(vrs_status status) {
  if (status >= 0) return;
  (void)fprintf(stderr, "reference: %s\n", error.message);
  exit(EXIT_FAILURE);
}

static void *zeroed(int64_t count, size_t size) {
  void *memory = calloc((size_t)count + 1, size);
  if (memory == NULL) abort();
  return memory;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int32_t squared_residuals(void *user, const double *x, const int64_t *terms, int64_t count,
                                 double *value, double *gradient) {
  const problem *rows = user;
  const int64_t *offsets = rows->csr.offsets;
  const int32_t *indices = rows->csr.indices;
  const double *values = rows->csr.values;
  for (int64_t k = 0; k < count; ++k) {
    const int64_t begin = offsets[terms[k]];
    const int64_t end = offsets[terms[k] + 1];
    double residual = -rows->labels[terms[k]];
    for (int64_t e = begin; e < end; ++e) residual += values[e] * x[indices[e]];
    for (int64_t e = begin; e < end; ++e) gradient[indices[e]] += residual * values[e];
    if (value != NULL) *value += residual * residual / 2;
  }
  return 0;
}

/* The matrix to fit, with the types that Julia's has. `*buffer` is the caller's to free. */
static vrs_matrix arrange(const vrs_matrix *csr, int dense, void **buffer) {
  const int64_t *offsets = csr->offsets;
  const int32_t *indices = csr->indices;
  const double *values = csr->values;
  vrs_matrix matrix = *csr;
  if (dense) {
    double *full = zeroed(csr->rows * csr->cols, sizeof(double));
    for (int64_t i = 0; i < csr->rows; ++i) {
      for (int64_t e = offsets[i]; e < offsets[i + 1]; ++e) {
        full[i * csr->cols + indices[e]] = values[e];
      }
    }
    matrix.layout = VRS_LAYOUT_ROW_MAJOR;
    matrix.capacity = 0;
    matrix.values = *buffer = full;
  } else {
    int32_t *narrow = zeroed(csr->rows + 1, sizeof(int32_t));
    for (int64_t i = 0; i <= csr->rows; ++i) narrow[i] = (int32_t)offsets[i];
    matrix.offset_type = VRS_TYPE_INT32;
    matrix.offsets = *buffer = narrow;
  }
  return matrix;
}

/* Returns the coefficients, followed by the intercepts: `*count` values in all. */
static double *fit(const vrs_matrix *matrix, const double *labels, const vrs_options *options,
                   int64_t *count) {
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  int64_t outputs = 0;
  check(vrs_data_from_matrix(matrix, labels, &data, &error));
  check(vrs_fit(data, options, &model, NULL, &error));
  check(vrs_model_get_int(model, "outputs", &outputs, &error));
  *count = outputs * (matrix->cols + 1);
  double *result = zeroed(*count, sizeof(double));
  check(vrs_model_coefficients(model, result, *count, &error));
  check(vrs_model_intercepts(model, result + *count - outputs, outputs, &error));
  vrs_model_free(model);
  vrs_data_free(data);
  return result;
}

static double *minimize(problem *rows, const vrs_options *options, int64_t *count) {
  *count = rows->csr.cols;
  double *x = zeroed(*count, sizeof(double));
  check(vrs_minimize(rows->csr.rows, *count, squared_residuals, rows, options, x, NULL, &error));
  return x;
}

int main(int argc, char **argv) {
  if (argc < 3) return EXIT_FAILURE;
  const long repeats = argc > 3 ? strtol(argv[3], NULL, 10) : 0;
  const char *form = argc > 4 ? argv[4] : "csr";
  const int is_sum = strcmp(form, "sum") == 0;
  vrs_options *options = NULL;
  check(vrs_options_create(&options, &error));
  if (!is_sum) check(vrs_options_set(options, "loss", argv[2], &error));
  for (int k = 5; k + 1 < argc; k += 2) {
    check(vrs_options_set(options, argv[k], argv[k + 1], &error));
  }

  vrs_data *text = NULL;
  problem rows = {.csr = {.size = sizeof(vrs_matrix)}};
  check(vrs_data_read_libsvm(argv[1], VRS_INDEX_BASE_AUTO, &text, &error));
  check(vrs_data_matrix(text, &rows.csr, &error));
  rows.labels = zeroed(rows.csr.rows, sizeof(double));
  check(vrs_data_labels(text, rows.labels, rows.csr.rows, &error));
  void *buffer = NULL;
  const vrs_matrix matrix = arrange(&rows.csr, strcmp(form, "dense") == 0, &buffer);

  double *result = NULL;
  double least = -1;
  int64_t count = 0;
  for (long repeat = 0; repeat == 0 || repeat < repeats; ++repeat) {
    free(result);
    const double start = now();
    result = is_sum ? minimize(&rows, options, &count) : fit(&matrix, rows.labels, options, &count);
    const double seconds = now() - start;
    if (least < 0 || seconds < least) least = seconds;
  }
  if (repeats > 0) printf("%.6f\n", least);
  for (int64_t j = 0; repeats == 0 && j < count; ++j) {
    uint64_t bits = 0;
    memcpy(&bits, &result[j], sizeof bits);
    printf("%016" PRIx64 "\n", bits);
  }

  free(result);
  free(buffer);
  free(rows.labels);
  vrs_data_free(text);
  vrs_options_free(options);
  return EXIT_SUCCESS;
}
