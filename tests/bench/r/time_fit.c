// Usage: time_fit FILE L1 L2 RUNS. Prints the seconds of each logistic fit from borrowed CSR
// buffers, validation included, with the seeds 1 to RUNS.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <vrsolver.h>

static void require(vrs_status status, const vrs_error *error) {
  if (status == VRS_OK) return;
  (void)fprintf(stderr, "time_fit: %s\n", error->message);
  exit(EXIT_FAILURE);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double time_fit(const vrs_matrix *matrix, const double *labels, const vrs_options *options) {
  vrs_error error;
  vrs_data *data = NULL;
  vrs_model *model = NULL;
  const double start = now();
  require(vrs_data_from_matrix(matrix, labels, &data, &error), &error);
  require(vrs_fit(data, options, &model, NULL, &error), &error);
  vrs_model_free(model);
  vrs_data_free(data);
  return now() - start;
}

int main(int argc, char **argv) {
  if (argc != 5) {
    (void)fputs("usage: time_fit FILE L1 L2 RUNS\n", stderr);
    return EXIT_FAILURE;
  }
  vrs_error error;
  vrs_data *file = NULL;
  vrs_options *options = NULL;
  vrs_matrix matrix = {.size = sizeof matrix};
  require(vrs_data_read_libsvm(argv[1], VRS_INDEX_BASE_AUTO, &file, &error), &error);
  require(vrs_data_matrix(file, &matrix, &error), &error);
  double *labels = calloc((size_t)matrix.rows, sizeof *labels);
  require(vrs_data_labels(file, labels, matrix.rows, &error), &error);
  require(vrs_options_create(&options, &error), &error);
  require(vrs_options_set(options, "l1", argv[2], &error), &error);
  require(vrs_options_set(options, "l2", argv[3], &error), &error);

  const long runs = strtol(argv[4], NULL, 10);
  for (long seed = 1; seed <= runs; ++seed) {
    require(vrs_options_set_int(options, "seed", seed, &error), &error);
    printf("%.6f\n", time_fit(&matrix, labels, options));
  }
  free(labels);
  vrs_options_free(options);
  vrs_data_free(file);
  return EXIT_SUCCESS;
}
