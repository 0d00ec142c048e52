#include "sum.h"

static void evaluate(const Problem *problem, double label, double margin, double out[3]) {
  const double target = problem->loss < SQUARED ? 2 * label - 1 : label;
  loss_at(problem->loss, problem_parameter(problem), target, margin, out);
}

int32_t sum_of_rows(void *user, const double *x, const int64_t *terms, int64_t count, double *value,
                    double *gradient) {
  const Problem *problem = user;
  for (int64_t k = 0; k < count; ++k) {
    const int64_t row = terms[k];
    if (row < 0 || row >= problem->rows) return 1;
    double margin = problem->intercept ? x[problem->cols] : 0;
    for (int e = problem->starts[row]; e < problem->starts[row + 1]; ++e) {
      margin += problem->values[e] * x[problem->indices[e]];
    }
    double out[3];
    evaluate(problem, problem->labels[row], margin, out);
    if (value) *value += out[0];
    for (int e = problem->starts[row]; e < problem->starts[row + 1]; ++e) {
      gradient[problem->indices[e]] += out[1] * problem->values[e];
    }
    if (problem->intercept) gradient[problem->cols] += out[1];
  }
  return 0;
}

int32_t loss_of_rows(void *user, int64_t count, const int64_t *rows, const double *labels,
                     const double *margins, double *values, double *first, double *second) {
  const Problem *problem = user;
  for (int64_t k = 0; k < count; ++k) {
    if (rows[k] < 0 || rows[k] >= problem->rows || labels[k] != problem->labels[rows[k]]) return 1;
    double out[3];
    evaluate(problem, labels[k], margins[k], out);
    values[k] = out[0];
    first[k] = out[1];
    if (second) second[k] = out[2];
  }
  return 0;
}
