#include "awkward.h"

#include <math.h>
#include <stdlib.h>

#include "check.h"
#include "random.h"
#include "raw_columns.h"

static void distort_column(double *x, int rows, int cols, int j, unsigned traits, Random *random) {
  const bool combined = (traits & COLLINEAR) && j > 0 && random_uniform(random) < 0.4;
  const int first = random_below(random, j);
  const int second = random_below(random, j);
  const double second_share = random_below(random, 2);
  const bool shifted = (traits & SHIFTED) && random_uniform(random) < 0.5;
  const double shift = shifted ? random_log_uniform(random, 1, 1e3) : 0;
  for (int i = 0; i < rows; ++i) {
    double *row = &x[(int64_t)i * cols];
    row[j] = combined ? row[first] + second_share * row[second] : row[j] + shift;
  }
}

static Problem draw_matrix(Loss loss, unsigned traits, int seed, Random *random) {
  int rows = 40 + random_below(random, 120);
  int cols = 1 + random_below(random, loss == MULTINOMIAL ? 6 : 14);
  double density = random_below(random, 3) == 0 ? 1 : random_log_uniform(random, 0.1, 1);
  if (traits & WIDE) {
    rows = 6 + random_below(random, loss == MULTINOMIAL ? 8 : 20);
    cols = rows + 1 + random_below(random, loss == MULTINOMIAL ? 10 : 30);
  } else if (traits & (UNPENALISED | FACTORS)) {
    rows += 100; /* no unpenalised column may separate the classes */
    density = fmax(density, 0.5);
  }
  Problem plain = problem_random(loss, rows, cols, density, seed);
  double *x = problem_dense(&plain);
  for (int j = 0; j < cols; ++j) distort_column(x, rows, cols, j, traits, random);
  for (int j = 0; (traits & SCALED) && j < cols; ++j) {
    const double scale = random_log_uniform(random, 1e-6, 1e6);
    for (int i = 0; i < rows; ++i) x[i * cols + j] *= scale;
  }
  Problem problem = problem_from_dense(loss, rows, cols, x, plain.labels);
  problem.events = plain.events;
  plain.events = NULL;
  free(x);
  problem_free(&plain);
  return problem;
}

static void add_raw_columns(Problem *problem, unsigned traits, Random *random) {
  if (traits & CONSTANT) append_constant(problem, random);
  if (traits & IDS) append_ids(problem, random);
  if (traits & DAYS) append_dates(problem, 19000, random_log_uniform(random, 3, 3e3), random);
  if (traits & SECONDS) append_dates(problem, 1.7e9, random_log_uniform(random, 1e4, 1e8), random);
  if (traits & ONE_HOT) {
    append_factor(problem, 2, 0, random);
    append_factor(problem, 3, 0, random);
  }
  if (traits & DROPPED_LEVEL) append_factor(problem, 4, 1, random);
  if (traits & RARE_LEVELS) {
    append_level(problem, 0, 3); /* these rows hold every class, so they separate nothing */
    for (int i = 3; i < 6 && !(traits & (UNPENALISED | FACTORS)); ++i) append_level(problem, i, 1);
  }
  if (traits & DUPLICATE) append_copy(problem, random_below(random, problem->cols));
}

static void draw_penalties(Problem *problem, unsigned traits, Random *random) {
  problem->l2 = traits & (LASSO | UNPENALISED) ? 0 : random_log_uniform(random, 1e-4, 1);
  if (traits & (LASSO | ELASTIC_NET)) problem->l1 = random_log_uniform(random, 1e-3, 0.1);
  problem->standardize = traits & STANDARDIZE;
  if (!(traits & FACTORS)) return;
  problem->factors = new_doubles(problem->cols);
  for (int j = 0; j < problem->cols; ++j) problem->factors[j] = random_log_uniform(random, 0.1, 10);
  if (!(traits & WIDE)) problem->factors[random_below(random, problem->cols)] = 0;
}

static void draw_risk_sets(Problem *problem, Random *random) {
  const int strata = 1 + random_below(random, 3);
  const bool tied = random_below(random, 3) != 0;
  problem->intercept = false;
  problem->breslow = random_below(random, 2);
  problem->strata = allocate(problem->rows, sizeof(int32_t));
  for (int i = 3; i < problem->rows; ++i) {
    problem->strata[i] = 5 * random_below(random, strata);
    if (!tied) problem->labels[i] += random_uniform(random);
  }
}

Problem awkward_problem_of(Loss loss, unsigned traits, int seed) {
  Random random = random_from(seed * 2048 + (int)traits);
  Problem problem = draw_matrix(traits & HUGE_LABELS ? HUBER : loss, traits, seed, &random);
  add_raw_columns(&problem, traits, &random);
  if (traits & HUGE_LABELS) {
    const double scale = random_log_uniform(&random, 1e3, 1e9);
    for (int i = 0; i < problem.rows; ++i) problem.labels[i] *= scale;
  }
  problem.intercept = random_below(&random, 4) != 0;
  problem.huber_delta = random_log_uniform(&random, 0.1, 3);
  draw_penalties(&problem, traits, &random);
  if (traits & WEIGHTED) {
    problem.weights = new_doubles(problem.rows);
    for (int i = 0; i < problem.rows; ++i) {
      const bool dropped = i >= 3 && random_uniform(&random) < 0.1;
      problem.weights[i] = dropped ? 0 : random_log_uniform(&random, 0.01, 100);
    }
  }
  if (traits & ROW_OFFSETS) {
    const int count = problem.rows * problem_outputs(&problem);
    problem.offsets = new_doubles(count);
    for (int i = 0; i < count; ++i) problem.offsets[i] = 0.5 + random_normal(&random);
  }
  problem.tweedie_power = 1 + random_uniform(&random);
  problem.nb_size = random_log_uniform(&random, 0.03, 300);
  if (problem.loss == COX) draw_risk_sets(&problem, &random);
  return problem;
}

Problem awkward_problem(unsigned traits, int seed) {
  return awkward_problem_of((Loss)(seed % LOSS_COUNT), traits, seed);
}

void describe_awkward(const Problem *problem, unsigned traits, int seed, const char *method) {
  describe_case("%s on traits %u, seed %d: %s, %d x %d, l2 %.3g, l1 %.3g, intercept %d, dense %d",
                method, traits, seed, loss_name(problem->loss), problem->rows, problem->cols,
                problem->l2, problem->l1, problem->intercept, problem->dense);
}
