#include "inference.h"

#include <stdlib.h>

#include "random.h"

vrs_inference *infer(const vrs_model *model, const vrs_data *data, const vrs_options *options,
                     int32_t kind, const int32_t *clusters) {
  vrs_inference *inference = NULL;
  vrs_error error;
  assert_status(vrs_infer(model, data, options, kind,
                          kind == VRS_COVARIANCE_CLUSTERED ? clusters : NULL, &inference, &error),
                VRS_OK, &error);
  return inference;
}

double inference_real(const vrs_inference *inference, const char *name) {
  double value = 0;
  assert_ok(vrs_inference_get_real(inference, name, &value, NULL));
  return value;
}

double *inference_values(const vrs_inference *inference, const char *name) {
  const int64_t count = (int64_t)inference_real(inference, "estimates");
  double *values = new_doubles(count);
  assert_ok(vrs_inference_values(inference, name, values, count, NULL));
  return values;
}

double *inference_covariance(const vrs_inference *inference) {
  const int64_t side = (int64_t)inference_real(inference, "estimates");
  double *values = new_doubles(side * side);
  assert_ok(vrs_inference_covariance(inference, values, side * side, NULL));
  return values;
}

Problem problem_with_factor(Loss loss, int rows, int levels) {
  enum { ENTRIES = 4 };
  Problem problem = problem_random(loss, rows, 1, 1, 3);
  Random random = random_from(4);
  free(problem.indices);
  free(problem.values);
  problem.indices = allocate((int64_t)rows * ENTRIES, sizeof *problem.indices);
  problem.values = new_doubles((int64_t)rows * ENTRIES);
  problem.weights = new_doubles(rows);
  problem.cols = levels + 3;
  problem.l2 = 0;
  for (int i = 0, at = 0; i < rows; ++i) {
    const int level = i % levels;
    const double values[ENTRIES] = {random_normal(&random), random_below(&random, 3),
                                    300 + level % 7 + random_uniform(&random), 1};
    for (int e = 0; e < ENTRIES; ++e, ++at) {
      problem.indices[at] = e < 3 ? e : 3 + level;
      problem.values[at] = values[e];
    }
    problem.starts[i + 1] = at;
    problem.weights[i] = i % 11 == 0 ? 0 : 0.5 + random_uniform(&random);
    if (loss == POISSON) problem.labels[i] += 1; /* so that no level is separated */
  }
  return problem;
}

int32_t *clusters_in_runs(int rows, int run, int count) {
  int32_t *clusters = allocate(rows, sizeof *clusters);
  for (int i = 0; i < rows; ++i) clusters[i] = 5 * (i / run % count);
  return clusters;
}
