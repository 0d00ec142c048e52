#include "partial_likelihood.h"

#include <math.h>
#include <stdlib.h>

#include "check.h"

typedef struct {
  const Problem *problem;
  double *x;      /* each row less the first of its stratum, which changes no term */
  double *shares; /* of all weight */
  double *margins;
  long double *risks;
  double *chances; /* of one term */
  double *masses;  /* the sum of each row's chances, times the terms' weights */
} Rows;

static int stratum_of(const Problem *problem, int i) {
  return problem->strata ? problem->strata[i] : 0;
}

static bool is_event(const Rows *rows, int i) {
  return rows->shares[i] > 0 && (!rows->problem->events || rows->problem->events[i] != 0);
}

static bool shares_stratum(const Rows *rows, int i, int with) {
  return rows->shares[i] > 0 && stratum_of(rows->problem, i) == stratum_of(rows->problem, with);
}

static Rows rows_at(const Problem *problem, const double *point) {
  const int count = problem->rows;
  const int64_t cols = problem->cols;
  Rows rows = {problem,
               problem_dense(problem),
               new_doubles(count),
               new_doubles(count),
               allocate(count, sizeof(long double)),
               new_doubles(count),
               new_doubles(count)};
  double total = 0;
  for (int i = 0; i < count; ++i)
    total += rows.shares[i] = problem->weights ? problem->weights[i] : 1;
  for (int i = count - 1; i >= 0; --i) {
    rows.shares[i] /= total;
    if (rows.shares[i] == 0) continue;
    int first = 0;
    while (!shares_stratum(&rows, first, i)) ++first;
    Precise margin = {problem->offsets ? problem->offsets[i] - problem->offsets[first] : 0, 0};
    for (int j = 0; j < cols; ++j) {
      rows.x[i * cols + j] -= rows.x[first * cols + j];
      precise_add_product(&margin, rows.x[i * cols + j], point[j]);
    }
    rows.margins[i] = precise_value(margin);
    rows.risks[i] = rows.shares[i] * expl(rows.margins[i]);
  }
  return rows;
}

/* Each event has one term. Returns its value, and leaves its weight and its chances. */
static double term_of(Rows *rows, int event, double *weight) {
  const Problem *problem = rows->problem;
  const double *times = problem->labels;
  int tied = 0;
  int earlier = 0;
  double share = 0;
  for (int i = 0; i < problem->rows; ++i) {
    if (times[i] != times[event] || !is_event(rows, i) || !shares_stratum(rows, i, event)) continue;
    tied += 1;
    earlier += i < event;
    share += rows->shares[i];
  }
  const double left = problem->breslow ? 1 : 1 - (double)earlier / tied;
  long double risk = 0;
  for (int i = 0; i < problem->rows; ++i) {
    const bool at_risk = times[i] >= times[event] && shares_stratum(rows, i, event);
    rows->chances[i] = !at_risk ? 0 : times[i] == times[event] && is_event(rows, i) ? left : 1;
    if (at_risk) risk += rows->chances[i] * rows->risks[i];
  }
  for (int i = 0; i < problem->rows; ++i) {
    if (rows->chances[i] > 0) rows->chances[i] *= (double)(rows->risks[i] / risk);
  }
  *weight = share / tied;
  return (double)(*weight * logl(risk / (left * share)) -
                  (long double)rows->shares[event] * rows->margins[event]);
}

static void add_outer_product(double factor, const double *x, int cols, double *hessian) {
  for (int j = 0; factor != 0 && j < cols; ++j) {
    for (int k = 0; k < cols; ++k) hessian[j * (cols + 1) + k] += factor * x[j] * x[k];
  }
}

static void subtract_mean(const Rows *rows, double weight, double *hessian) {
  const int64_t cols = rows->problem->cols;
  double *mean = new_doubles(cols);
  for (int i = 0; i < rows->problem->rows; ++i) {
    for (int j = 0; rows->chances[i] > 0 && j < cols; ++j)
      mean[j] += rows->chances[i] * rows->x[i * cols + j];
  }
  add_outer_product(-weight, mean, (int)cols, hessian);
  free(mean);
}

double partial_likelihood(const Problem *problem, const double *point, Precise *gradient,
                          double *hessian) {
  Rows rows = rows_at(problem, point);
  Precise value = {0};
  for (int event = 0; event < problem->rows; ++event) {
    if (!is_event(&rows, event)) continue;
    double weight = 0;
    precise_add(&value, term_of(&rows, event, &weight));
    for (int i = 0; i < problem->rows; ++i) rows.masses[i] += weight * rows.chances[i];
    if (hessian) subtract_mean(&rows, weight, hessian);
  }
  for (int i = 0; i < problem->rows; ++i) {
    const double *x = &rows.x[(int64_t)i * problem->cols];
    const double slope = rows.masses[i] - (is_event(&rows, i) ? rows.shares[i] : 0);
    for (int j = 0; gradient && j < problem->cols; ++j)
      precise_add_product(&gradient[j], x[j], slope);
    if (hessian) add_outer_product(rows.masses[i], x, problem->cols, hessian);
  }
  free(rows.x);
  free(rows.shares);
  free(rows.margins);
  free(rows.risks);
  free(rows.chances);
  free(rows.masses);
  /* Margins that are too far apart for this arithmetic. */
  return isfinite(precise_value(value)) ? precise_value(value) : INFINITY;
}
