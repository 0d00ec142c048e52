/* Damped Newton's method. With l1 each step stays in one orthant, where the penalty is linear. */
#include "oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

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

double oracle_solve(const Problem *problem, double *point) {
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
  free(newton.l1);
  free(newton.slope);
  free(newton.hessian);
  free(newton.factor);
  free(newton.step);
  free(newton.trial);
  free(newton.moving);
  return problem_objective(problem, point);
}

double oracle_optimum(const Problem *problem) {
  double *point = new_doubles(problem_point_size(problem));
  const double optimum = oracle_solve(problem, point);
  free(point);
  return optimum;
}
