#include "problem.h"

#include <math.h>
#include <stdlib.h>

#include "check.h"
#include "random.h"

const char *loss_name(Loss loss) {
  static const char *const names[] = {"logistic", "squared_hinge",     "squared",  "huber",
                                      "poisson",  "multinomial",       "binomial", "gamma",
                                      "tweedie",  "negative_binomial", "cox"};
  return names[loss];
}

double problem_parameter(const Problem *problem) {
  if (problem->loss == TWEEDIE) return problem->tweedie_power;
  return problem->loss == NEGATIVE_BINOMIAL ? problem->nb_size : problem->huber_delta;
}

Problem problem_from_dense(Loss loss, int rows, int cols, const double *x, const double *labels) {
  Problem problem = {.rows = rows,
                     .cols = cols,
                     .starts = allocate(rows + 1, sizeof(int32_t)),
                     .indices = allocate((int64_t)rows * cols, sizeof(int32_t)),
                     .values = new_doubles((int64_t)rows * cols),
                     .labels = copy_doubles(labels, rows),
                     .loss = loss,
                     .huber_delta = 1,
                     .tweedie_power = 1.5,
                     .nb_size = 1,
                     .l2 = 1.0 / rows,
                     .intercept = loss != COX};
  int stored = 0;
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < cols; ++j) {
      if (x[i * cols + j] == 0) continue;
      problem.indices[stored] = j;
      problem.values[stored++] = x[i * cols + j];
    }
    problem.starts[i + 1] = stored;
  }
  return problem;
}

static double draw_label(Loss loss, int row, double signal, Random *random) {
  const double noisy = signal + random_normal(random);
  switch (loss) {
    case LOGISTIC:
    case SQUARED_HINGE:
      return row < 2 ? row : noisy > 0.2; /* every class occurs */
    case MULTINOMIAL:
      return row < 3 ? row : (noisy > -0.5) + (noisy > 0.7);
    case POISSON:
    case NEGATIVE_BINOMIAL:
      return row == 0 ? 2 : floor(exp(0.5 + 0.5 * noisy));
    case BINOMIAL:
      return row == 0 ? 0.5 : round(3 / (1 + exp(-noisy))) / 3;
    case GAMMA:
      return exp(0.5 + noisy);
    case TWEEDIE:
      return row > 0 && noisy < -0.5 ? 0 : exp(0.5 + 0.5 * noisy);
    case COX:
      return row < 3 ? 4 + 4 * row : ceil(8 * exp(-0.7 * noisy));
    default:
      return 1 + 2 * noisy;
  }
}

Problem problem_random(Loss loss, int rows, int cols, double density, int seed) {
  Random random = random_from(seed);
  double *truth = new_doubles(cols);
  double *x = new_doubles((int64_t)rows * cols);
  double *labels = new_doubles(rows);
  for (int j = 0; j < cols; ++j) truth[j] = random_normal(&random) / sqrt(1 + cols * density);
  for (int i = 0; i < rows; ++i) {
    double signal = 0;
    for (int j = 0; j < cols; ++j) {
      if (random_uniform(&random) >= density) continue;
      x[i * cols + j] = random_normal(&random);
      signal += x[i * cols + j] * truth[j];
    }
    labels[i] = draw_label(loss, i, signal, &random);
  }
  Problem problem = problem_from_dense(loss, rows, cols, x, labels);
  if (loss == COX) problem.events = new_doubles(rows);
  for (int i = 0; problem.events && i < rows; ++i) problem.events[i] = i % 4 != 3;
  free(truth);
  free(x);
  free(labels);
  return problem;
}

void problem_append_column(Problem *problem, const double *column) {
  const int room = problem->starts[problem->rows] + problem->rows;
  int32_t *indices = allocate(room, sizeof(int32_t));
  double *values = new_doubles(room);
  for (int i = 0, e = 0, stored = 0; i < problem->rows; ++i) {
    for (; e < problem->starts[i + 1]; ++e) {
      indices[stored] = problem->indices[e];
      values[stored++] = problem->values[e];
    }
    if (column[i] != 0) {
      indices[stored] = problem->cols;
      values[stored++] = column[i];
    }
    problem->starts[i + 1] = stored;
  }
  free(problem->indices);
  free(problem->values);
  problem->indices = indices;
  problem->values = values;
  problem->cols += 1;
}

double *problem_column(const Problem *problem, int j) {
  double *column = new_doubles(problem->rows);
  for (int i = 0; i < problem->rows; ++i) {
    for (int e = problem->starts[i]; e < problem->starts[i + 1]; ++e) {
      if (problem->indices[e] == j) column[i] = problem->values[e];
    }
  }
  return column;
}

void problem_free(Problem *problem) {
  free(problem->starts);
  free(problem->indices);
  free(problem->values);
  free(problem->labels);
  free(problem->weights);
  free(problem->offsets);
  free(problem->factors);
  free(problem->events);
  free(problem->strata);
  *problem = (Problem){0};
}

double *problem_dense(const Problem *problem) {
  double *x = new_doubles((int64_t)problem->rows * problem->cols);
  for (int i = 0; i < problem->rows; ++i) {
    for (int e = problem->starts[i]; e < problem->starts[i + 1]; ++e) {
      x[i * problem->cols + problem->indices[e]] = problem->values[e];
    }
  }
  return x;
}

static vrs_data *dense_data(const Problem *problem) {
  double *x = problem_dense(problem);
  const vrs_matrix matrix = {.size = sizeof matrix,
                             .layout = VRS_LAYOUT_ROW_MAJOR,
                             .value_type = VRS_TYPE_FLOAT64,
                             .flags = VRS_MATRIX_COPY,
                             .rows = problem->rows,
                             .cols = problem->cols,
                             .values = x};
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(vrs_data_from_matrix(&matrix, problem->labels, &data, &error), VRS_OK, &error);
  free(x);
  return data;
}

static vrs_data *sparse_data(const Problem *problem) {
  vrs_data *data = NULL;
  vrs_error error;
  assert_status(vrs_data_from_csr(problem->rows, problem->cols, problem->starts, problem->indices,
                                  problem->values, problem->labels, &data, &error),
                VRS_OK, &error);
  return data;
}

vrs_data *problem_data(const Problem *problem) {
  vrs_data *data = problem->dense ? dense_data(problem) : sparse_data(problem);
  if (problem->weights) {
    assert_ok(vrs_data_set_weights(data, problem->weights, problem->rows, NULL));
  }
  if (problem->offsets) {
    const int count = problem->rows * problem_outputs(problem);
    assert_ok(vrs_data_set_offsets(data, problem->offsets, count, NULL));
  }
  if (problem->events) assert_ok(vrs_data_set_events(data, problem->events, problem->rows, NULL));
  if (problem->strata) assert_ok(vrs_data_set_strata(data, problem->strata, problem->rows, NULL));
  return data;
}
