/* Damped Newton's method. With l1 each step stays in one orthant, where the penalty is linear. */
#include "oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "precise.h"

typedef struct {
  const Problem *problem;
  int size;
  double *point;
  double *l1;
  double *slope; /* the smallest subgradient */
  double *hessian;
  double *factor;
  double *step;
  double *trial;
  int *moving; /* the entries that this step may change */
  int count;
} Newton;

static void choose_moving_entries(Newton *newton) {
  const int intercepts = newton->problem->intercept ? 0 : problem_outputs(newton->problem);
  newton->count = 0;
  for (int j = 0; j < newton->size - intercepts; ++j) {
    double *slope = &newton->slope[j];
    if (newton->point[j] != 0) {
      *slope += copysign(newton->l1[j], newton->point[j]);
    } else if (newton->l1[j] > 0) {
      if (fabs(*slope) <= newton->l1[j]) continue;
      *slope -= copysign(newton->l1[j], *slope);
    }
    newton->moving[newton->count++] = j;
  }
}

/* Cholesky's method on the moving entries; `damping` is a share of each diagonal entry. */
static void solve_for_step(Newton *newton, double damping) {
  const int count = newton->count;
  double *lower = newton->factor;
  double *solution = newton->trial;
  for (int a = 0; a < count; ++a) {
    const int row = newton->moving[a];
    for (int b = 0; b <= a; ++b) {
      const double entry = newton->hessian[row * newton->size + newton->moving[b]];
      const double least = entry > 0 ? damping * entry : damping;
      double rest = entry;
      for (int c = 0; c < b; ++c) rest -= lower[a * count + c] * lower[b * count + c];
      lower[a * count + b] = b < a ? rest / lower[b * count + b] : sqrt(fmax(rest, 0) + least);
    }
    solution[a] = -newton->slope[row];
    for (int b = 0; b < a; ++b) solution[a] -= lower[a * count + b] * solution[b];
    solution[a] /= lower[a * count + a];
  }
  memset(newton->step, 0, sizeof(double) * (size_t)newton->size);
  for (int a = count - 1; a >= 0; --a) {
    for (int b = a + 1; b < count; ++b) solution[a] -= lower[b * count + a] * solution[b];
    solution[a] /= lower[a * count + a];
    newton->step[newton->moving[a]] = solution[a];
  }
}

/* Holds at 0 the entries that would leave it uphill. True if there were any. */
static bool drop_wrong_signs(Newton *newton) {
  const int before = newton->count;
  newton->count = 0;
  for (int a = 0; a < before; ++a) {
    const int j = newton->moving[a];
    if (newton->l1[j] > 0 && newton->point[j] == 0 && newton->step[j] * newton->slope[j] > 0) {
      continue;
    }
    newton->moving[newton->count++] = j;
  }
  return newton->count < before;
}

/* The share of the step at which entry `j` reaches the kink at 0. */
static double kink_at(const Newton *newton, int j) {
  const bool heads_for_zero = newton->l1[j] > 0 && newton->point[j] * newton->step[j] < 0;
  return heads_for_zero ? -newton->point[j] / newton->step[j] : INFINITY;
}

static double search_line(Newton *newton, double objective) {
  double first_kink = INFINITY;
  double descent = 0;
  for (int j = 0; j < newton->size; ++j) {
    first_kink = fmin(first_kink, kink_at(newton, j));
    descent -= newton->slope[j] * newton->step[j];
  }
  double share = 1;
  while (share > 0 && (share * descent > 1e-17 * objective || share >= fmin(first_kink, 1))) {
    for (int j = 0; j < newton->size; ++j) {
      const double moved = newton->point[j] + share * newton->step[j];
      newton->trial[j] = share >= kink_at(newton, j) ? 0 : moved;
    }
    const double value = problem_objective(newton->problem, newton->trial);
    if (value <= objective - 1e-4 * fmin(share, first_kink) * descent ||
        (share == first_kink && value <= objective * (1 + 1e-15))) {
      memcpy(newton->point, newton->trial, sizeof(double) * (size_t)newton->size);
      return share == first_kink ? INFINITY : objective - value;
    }
    share = share > first_kink ? fmax(share / 4, first_kink) : share / 4;
  }
  return 0;
}

/* Near the minimum the objective is too flat to judge a step, but the gradient still guides one. */
static void polish(Newton *newton) {
  for (int round = 0; round < 3; ++round) {
    const double objective =
        problem_evaluate(newton->problem, newton->point, newton->slope, newton->hessian);
    choose_moving_entries(newton);
    solve_for_step(newton, 1e-11);
    for (int j = 0; j < newton->size; ++j) newton->trial[j] = newton->point[j] + newton->step[j];
    if (!(problem_objective(newton->problem, newton->trial) <= objective * (1 + 1e-14))) return;
    memcpy(newton->point, newton->trial, sizeof(double) * (size_t)newton->size);
  }
}

static void descend(const Problem *problem, double *point) {
  const int size = problem_point_size(problem);
  Newton newton = {.problem = problem,
                   .size = size,
                   .point = point,
                   .l1 = new_doubles(size),
                   .slope = new_doubles(size),
                   .hessian = new_doubles((int64_t)size * size),
                   .factor = new_doubles((int64_t)size * size),
                   .step = new_doubles(size),
                   .trial = new_doubles(size),
                   .moving = allocate(size, sizeof(int))};
  problem_penalties(problem, newton.l1, newton.trial);

  /* More damping rescues a step that a singular Hessian has spoilt. */
  static const double dampings[] = {1e-14, 1e-9, 1e-4};
  int level = 0;
  for (int iteration = 0; level < COUNT(dampings); ++iteration) {
    assert_that(iteration < 5000, "the oracle did not converge");
    const double objective = problem_evaluate(problem, point, newton.slope, newton.hessian);
    choose_moving_entries(&newton);
    do {
      solve_for_step(&newton, dampings[level]);
    } while (drop_wrong_signs(&newton));
    level = search_line(&newton, objective) > 1e-15 * objective + 1e-30 ? 0 : level + 1;
  }
  if (problem->l1 == 0) polish(&newton);
  free(newton.l1);
  free(newton.slope);
  free(newton.hessian);
  free(newton.factor);
  free(newton.step);
  free(newton.trial);
  free(newton.moving);
}

/* With residuals far beyond delta, huber's Hessian is 0. The minimiser is piecewise linear in
 * delta, so follow it down from the size of the labels. */
static void follow_huber_delta(const Problem *problem, double *point) {
  const double ratio = 4;
  const int size = problem_point_size(problem);
  double largest = 0;
  for (int i = 0; i < problem->rows; ++i) largest = fmax(largest, fabs(problem->labels[i]));
  if (largest < 100 * problem->huber_delta) return;

  /* The penalties keep their proportion to the loss, whose slope is delta. */
  Problem eased = *problem;
  double *before = new_doubles(size);
  const int stages = (int)ceil(log(largest / problem->huber_delta) / log(ratio));
  for (int stage = stages; stage > 0; --stage) {
    eased.huber_delta = problem->huber_delta * pow(ratio, stage);
    eased.l1 = problem->l1 * pow(ratio, stage);
    eased.l2 = problem->l2 * pow(ratio, stage);
    descend(&eased, point);
    for (int j = 0; j < size; ++j) {
      const double solved = point[j];
      if (stage < stages && solved != 0) point[j] += (solved - before[j]) / ratio;
      before[j] = solved;
    }
  }
  free(before);
}

/* A value of column `j` if all its values are so close to it that the differences are exact, and
 * otherwise 0. */
static double origin_of(const Problem *problem, int j) {
  double *column = problem_column(problem, j);
  double low = INFINITY;
  double high = -INFINITY;
  for (int i = 0; i < problem->rows; ++i) {
    if (problem->weights && problem->weights[i] == 0) continue;
    low = fmin(low, column[i]);
    high = fmax(high, column[i]);
  }
  free(column);
  return high - low <= fabs(low) / 2 ? low : 0;
}

static void move_intercepts(const Problem *problem, const double *origins, double sign,
                            double *point) {
  const int outputs = problem_outputs(problem);
  for (int k = 0; k < outputs; ++k) {
    Precise intercept = {point[outputs * problem->cols + k], 0};
    for (int j = 0; j < problem->cols; ++j) {
      precise_add_product(&intercept, sign * origins[j], point[k * problem->cols + j]);
    }
    point[outputs * problem->cols + k] = precise_value(intercept);
  }
}

/* Columns far from 0, such as dates, are moved to it, and the intercept makes up for that. */
static double solve_centred(const Problem *problem, double *point, bool cold) {
  const int entries = problem->starts[problem->rows];
  double *origins = new_doubles(problem->cols);
  for (int j = 0; problem->intercept && j < problem->cols; ++j) origins[j] = origin_of(problem, j);
  Problem centred = *problem;
  centred.values = copy_doubles(problem->values, entries);
  for (int e = 0; e < entries; ++e) centred.values[e] -= origins[problem->indices[e]];

  move_intercepts(problem, origins, 1, point);
  if (cold && problem->loss == HUBER) follow_huber_delta(&centred, point);
  descend(&centred, point);
  const double minimum = problem_objective(&centred, point);
  move_intercepts(problem, origins, -1, point);
  free(centred.values);
  free(origins);
  return minimum;
}

double oracle_solve(const Problem *problem, double *point) {
  return solve_centred(problem, point, true);
}

double oracle_optimum_near(const Problem *problem, const double *point) {
  double *moved = copy_doubles(point, problem_point_size(problem));
  const double optimum = solve_centred(problem, moved, false);
  free(moved);
  return optimum;
}

double oracle_optimum(const Problem *problem) {
  double *point = new_doubles(problem_point_size(problem));
  const double optimum = oracle_solve(problem, point);
  free(point);
  return optimum;
}
