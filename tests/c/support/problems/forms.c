#include "forms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GROUP_COUNT = 3 };

static double lower_limit(Form form, int column) {
  const double boxes[] = {-0.2, -INFINITY, 0, -INFINITY, 0};
  if (form == AWAY_FROM_ZERO) return column % 2 ? 0.1 : -INFINITY;
  return form == NON_NEGATIVE ? 0 : form == BOXES ? boxes[column % 5] : -INFINITY;
}

static double upper_limit(Form form, int column) {
  const double boxes[] = {0.1, 0, 0.3, INFINITY, 0};
  if (form == AWAY_FROM_ZERO) return column % 2 ? INFINITY : -0.3;
  return form == BOXES ? boxes[column % 5] : INFINITY;
}

vrs_options *form_options(const Problem *problem, Form form) {
  vrs_options *options = problem_options(problem);
  double *lower = new_doubles(problem->cols), *upper = new_doubles(problem->cols);
  int32_t *groups = allocate(problem->cols, sizeof *groups);
  for (int j = 0; j < problem->cols; ++j) {
    lower[j] = lower_limit(form, j);
    upper[j] = upper_limit(form, j);
    groups[j] = j % GROUP_COUNT;
  }
  assert_ok(form < GROUPS
                ? vrs_options_set_limits(options, lower, upper, problem->cols, NULL)
                : vrs_options_set_groups(options, groups, problem->cols, NULL, GROUP_COUNT, NULL));
  if (form == GROUPED_CLASSES && problem->loss == MULTINOMIAL)
    options_apply(options, "group_classes=true");
  free(lower);
  free(upper);
  free(groups);
  return options;
}

/* Of entry `at` of a point; a coordinate alone is a group of its own. */
static int group_of(const Problem *problem, Form form, int at) {
  if (form < GROUPS) return at;
  return at % problem->cols % GROUP_COUNT + (form == GROUPS ? at / problem->cols * GROUP_COUNT : 0);
}

static double weight_of(const Problem *problem, Form form, int at) {
  const int columns = (problem->cols - 1 - at % problem->cols % GROUP_COUNT) / GROUP_COUNT + 1;
  return form < GROUPS ? 1 : sqrt(columns);
}

/* Of each group: its term, which is the norm of its entries times their l1 and its weight. */
static double *group_terms(const Problem *problem, Form form, const double *l1,
                           const double *point) {
  const int count = problem->cols * problem_outputs(problem);
  double *terms = new_doubles(count);
  for (int at = 0; at < count; ++at)
    terms[group_of(problem, form, at)] += pow(weight_of(problem, form, at) * l1[at] * point[at], 2);
  for (int at = 0; at < count; ++at) terms[at] = sqrt(terms[at]);
  return terms;
}

double form_objective(const Problem *problem, Form form, const double *point) {
  const int size = problem_point_size(problem);
  double *l1 = new_doubles(size), *l2 = new_doubles(size);
  problem_penalties(problem, l1, l2);
  double *terms = group_terms(problem, form, l1, point);
  double objective = problem_objective(problem, point);
  for (int at = 0; at < problem->cols * problem_outputs(problem); ++at) {
    const int column = at % problem->cols;
    objective += terms[at] - l1[at] * fabs(point[at]);
    if (point[at] < lower_limit(form, column) || point[at] > upper_limit(form, column))
      objective = INFINITY;
  }
  free(terms);
  free(l1);
  free(l2);
  return objective;
}

/* Each coordinate's step is in inverse proportion to the square of its l1, so that a group shrinks
 * by one share. */
static void proximal_step(const Problem *problem, Form form, const double *l1, double step,
                          const double *gradient, double *point) {
  const int count = problem->cols * problem_outputs(problem);
  const double unit = problem->l1;
  for (int at = 0; at < problem_point_size(problem); ++at) {
    if (at < count || problem->intercept)
      point[at] -= step * gradient[at] * (l1[at] > 0 ? pow(unit / l1[at], 2) : 1);
  }
  double *terms = group_terms(problem, form, l1, point);
  for (int at = 0; at < count; ++at) {
    const double shrink = step * pow(unit * weight_of(problem, form, at), 2);
    if (l1[at] > 0) point[at] *= fmax(1 - shrink / terms[group_of(problem, form, at)], 0);
    point[at] = fmin(fmax(point[at], lower_limit(form, at % problem->cols)),
                     upper_limit(form, at % problem->cols));
  }
  free(terms);
}

double form_optimum_near(const Problem *problem, Form form, const double *point) {
  const int size = problem_point_size(problem);
  double *l1 = new_doubles(size), *gradient = new_doubles(size), *trial = new_doubles(size);
  double *best = copy_doubles(point, size), *earlier = copy_doubles(point, size);
  problem_penalties(problem, l1, gradient);
  double lowest = form_objective(problem, form, best);
  double step = 1;
  for (int steps = 0, run = 0; steps < 150; ++steps, ++run) {
    for (int at = 0; at < size; ++at)
      trial[at] = best[at] + run / (run + 3.0) * (best[at] - earlier[at]);
    problem_evaluate(problem, trial, gradient, NULL);
    proximal_step(problem, form, l1, step, gradient, trial);
    const double objective = form_objective(problem, form, trial);
    memcpy(earlier, best, size * sizeof *best);
    if (objective <= lowest) {
      memcpy(best, trial, size * sizeof *best);
      lowest = objective;
    } else {
      step /= run == 0 ? 2 : 1;
      run = -1;
    }
  }
  free(l1);
  free(gradient);
  free(trial);
  free(best);
  free(earlier);
  return lowest;
}
