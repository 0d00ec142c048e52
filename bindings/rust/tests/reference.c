/* reference FILE LOSS: fits through the C interface, and prints the bits of the model as
 * consumer.rs does. With REPEATS after them, prints the least time of that many fits instead. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "vrsolver.h"

static vrs_error error;

static void require(vrs_status status) {
  if (status == VRS_OK) return;
  (void)fprintf(stderr, "%s\n", error.message);
  exit(EXIT_FAILURE);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void print_bits(const vrs_model *model) {
  int64_t cols = 0;
  int64_t outputs = 0;
  require(vrs_model_get_int(model, "cols", &cols, &error));
  require(vrs_model_get_int(model, "outputs", &outputs, &error));
  const int64_t count = (cols + 1) * outputs;
  double *values = calloc((size_t)count, sizeof *values);
  if (!values) exit(EXIT_FAILURE);
  require(vrs_model_coefficients(model, values, cols * outputs, &error));
  require(vrs_model_intercepts(model, values + cols * outputs, outputs, &error));
  for (int64_t k = 0; k < count; ++k) {
    uint64_t bits = 0;
    memcpy(&bits, &values[k], sizeof bits);
    printf("%016" PRIx64 "\n", bits);
  }
  free(values);
}

/* From buffers to a model, validation included. */
static double time_fit(const vrs_matrix *matrix, const double *labels, const vrs_options *options) {
  const double start = now();
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  require(vrs_data_from_matrix(matrix, labels, &data, &error));
  require(vrs_fit(data, options, &model, NULL, &error));
  vrs_model_free(model);
  vrs_data_free(data);
  return now() - start;
}

static void print_time(const vrs_data *data, const vrs_options *options, long repeats) {
  vrs_matrix matrix = {.size = sizeof matrix};
  require(vrs_data_matrix(data, &matrix, &error));
  double *labels = calloc((size_t)matrix.rows, sizeof *labels);
  require(vrs_data_labels(data, labels, matrix.rows, &error));
  double least = time_fit(&matrix, labels, options);
  for (long k = 1; k < repeats; ++k) {
    const double seconds = time_fit(&matrix, labels, options);
    if (seconds < least) least = seconds;
  }
  printf("%.6f\n", least);
  free(labels);
}

int main(int argc, char **argv) {
  if (argc < 3) return EXIT_FAILURE;
  vrs_data *data = NULL;
  vrs_options *options = NULL;
  vrs_model *model = NULL;
  require(vrs_data_read_libsvm(argv[1], VRS_INDEX_BASE_AUTO, &data, &error));
  require(vrs_options_create(&options, &error));
  require(vrs_options_set(options, "loss", argv[2], &error));
  if (argc > 3) {
    print_time(data, options, strtol(argv[3], NULL, 10));
  } else {
    require(vrs_fit(data, options, &model, NULL, &error));
    print_bits(model);
  }
  vrs_model_free(model);
  vrs_options_free(options);
  vrs_data_free(data);
  return EXIT_SUCCESS;
}
