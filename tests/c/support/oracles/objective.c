/* The objective of vrsolver.h, written for plainness. Sums are kept in twice the precision
 * of a double, so that it is true of a point whose terms cancel. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "partial_likelihood.h"
#include "precise.h"
#include "problem.h"

enum { MOST_CLASSES = 16 };

typedef struct {
  int count;
  double labels[MOST_CLASSES];
} Classes;

/* One row's loss, with its derivatives in the row's margins. */
typedef struct {
  double value;
  double first[MOST_CLASSES];
  double second[MOST_CLASSES][MOST_CLASSES];
} RowLoss;

static int rank_of(const Classes *classes, double label) {
  int rank = 0;
  while (rank < classes->count && classes->labels[rank] < label) ++rank;
  return rank;
}

static Classes classes_of(const Problem *problem) {
  Classes classes = {0};
  if (problem->loss >= SQUARED && problem->loss != MULTINOMIAL) return classes;
  for (int i = 0; i < problem->rows; ++i) {
    if (problem->weights && problem->weights[i] == 0) continue;
    const int rank = rank_of(&classes, problem->labels[i]);
    if (rank < classes.count && classes.labels[rank] == problem->labels[i]) continue;
    assert_that(classes.count < MOST_CLASSES, "too many classes for the reference objective");
    for (int k = classes.count++; k > rank; --k) classes.labels[k] = classes.labels[k - 1];
    classes.labels[rank] = problem->labels[i];
  }
  return classes;
}

int problem_outputs(const Problem *problem) {
  return problem->loss == MULTINOMIAL ? classes_of(problem).count : 1;
}

int problem_point_size(const Problem *problem) {
  return problem_outputs(problem) * (problem->cols + 1);
}

static double weight_of(const Problem *problem, int row) {
  return problem->weights ? problem->weights[row] : 1;
}

static double total_weight(const Problem *problem) {
  Precise total = {0};
  for (int i = 0; i < problem->rows; ++i) precise_add(&total, weight_of(problem, i));
  return precise_value(total);
}

/* Half the Poisson deviance of a count whose mean is also count exp(u). */
static double count_deviance(double count, double mean, double u) {
  return count > 0 ? count * (expm1(u) - u) : mean;
}

/* Of so many successes and failures, at these log odds. */
static void binomial_at(double successes, double failures, double odds, double out[3]) {
  const double trials = successes + failures;
  const double log_p = fmin(odds, 0) - log1p(exp(-fabs(odds)));
  const double log_q = fmin(-odds, 0) - log1p(exp(-fabs(odds)));
  out[0] = count_deviance(successes, trials * exp(log_p), log1p(failures / successes) + log_p) +
           count_deviance(failures, trials * exp(log_q), log1p(successes / failures) + log_q);
  out[1] = failures * exp(log_p) - successes * exp(log_q);
  out[2] = trials * exp(log_p + log_q);
}

static void tweedie_at(double power, double target, double margin, double out[3]) {
  const double up = 2 - power;
  const double down = power - 1;
  const double base = pow(target, up);
  const double falling = target > 0 ? target * exp(-down * margin) : 0;
  out[0] = up > 0 ? count_deviance(base, exp(up * margin), up * (margin - log(target))) / up : 0;
  if (down > 0) out[0] += count_deviance(base, falling, down * (log(target) - margin)) / down;
  out[1] = exp(up * margin) - falling;
  out[2] = up * exp(up * margin) + down * falling;
}

void loss_at(Loss loss, double parameter, double target, double margin, double out[3]) {
  const double agreement = target * margin;
  const double residual = margin - target;
  if (loss == LOGISTIC) {
    const double odds = exp(-fabs(agreement));
    out[0] = fmax(-agreement, 0) + log1p(odds);
    out[1] = -target * (agreement > 0 ? odds : 1) / (1 + odds);
    out[2] = odds / ((1 + odds) * (1 + odds));
  } else if (loss == SQUARED_HINGE) {
    const double shortfall = fmax(0, 1 - agreement);
    out[0] = shortfall * shortfall;
    out[1] = -2 * target * shortfall;
    out[2] = shortfall > 0 ? 2 : 0;
  } else if (loss == POISSON || loss == GAMMA || loss == TWEEDIE) {
    tweedie_at(loss == POISSON ? 1 : loss == GAMMA ? 2 : parameter, target, margin, out);
  } else if (loss == BINOMIAL) {
    binomial_at(target, 1 - target, margin, out);
  } else if (loss == NEGATIVE_BINOMIAL) {
    binomial_at(target, parameter, margin - log(parameter), out);
  } else if (loss == HUBER && fabs(residual) > parameter) {
    out[0] = parameter * (fabs(residual) - parameter / 2);
    out[1] = copysign(parameter, residual);
    out[2] = 0;
  } else {
    out[0] = residual * residual / 2;
    out[1] = residual;
    out[2] = 1;
  }
}

static void softmax_loss(int outputs, int truth, const double *margins, RowLoss *loss) {
  int top = 0;
  for (int k = 1; k < outputs; ++k) top = margins[k] > margins[top] ? k : top;
  double others = 0;
  for (int k = 0; k < outputs; ++k) others += k == top ? 0 : exp(margins[k] - margins[top]);
  loss->value = margins[top] - margins[truth] + log1p(others);
  double chances[MOST_CLASSES];
  for (int k = 0; k < outputs; ++k) chances[k] = exp(margins[k] - margins[top]) / (1 + others);
  for (int k = 0; k < outputs; ++k) {
    const double rest = k == top ? others / (1 + others) : 1 - chances[k];
    loss->first[k] = k == truth ? -rest : chances[k];
    for (int l = 0; l < outputs; ++l) {
      loss->second[k][l] = chances[k] * (k == l ? rest : -chances[l]);
    }
  }
}

static void row_loss(const Problem *problem, const Classes *classes, int outputs,
                     const double *point, int row, RowLoss *loss) {
  /* A loss of the residual takes its label off before the margin is rounded. */
  const bool of_residual = problem->loss == SQUARED || problem->loss == HUBER;
  const double label = of_residual ? 0 : problem->labels[row];
  double margins[MOST_CLASSES] = {0};
  Precise common = {0}; /* only the differences between classes count */
  for (int k = 0; k < outputs; ++k) {
    Precise margin = {point[outputs * problem->cols + k], 0};
    if (of_residual) precise_add(&margin, -problem->labels[row]);
    if (problem->offsets) precise_add(&margin, problem->offsets[row * outputs + k]);
    for (int e = problem->starts[row]; e < problem->starts[row + 1]; ++e) {
      precise_add_product(&margin, problem->values[e],
                          point[k * problem->cols + problem->indices[e]]);
    }
    if (k == 0 && problem->loss == MULTINOMIAL) common = margin;
    precise_add(&margin, -common.rounded);
    precise_add(&margin, -common.lost);
    margins[k] = precise_value(margin);
  }
  if (problem->loss == MULTINOMIAL) {
    softmax_loss(outputs, rank_of(classes, label), margins, loss);
    return;
  }
  double out[3];
  const double target = classes->count > 0 ? 2 * rank_of(classes, label) - 1 : label;
  loss_at(problem->loss, problem_parameter(problem), target, margins[0], out);
  loss->value = out[0];
  loss->first[0] = out[1];
  loss->second[0][0] = out[2];
}

/* Weighted population standard deviations of the columns; 1 for a constant column. */
static double *column_deviations(const Problem *problem) {
  const int cols = problem->cols;
  double *origins = new_doubles(cols), *means = new_doubles(cols), *deviations = new_doubles(cols);
  double *stored = new_doubles(cols); /* the weight of the rows that have the column */
  const double total = total_weight(problem);
  int first = 0;
  while (weight_of(problem, first) == 0) ++first;
  /* Measuring from the first row leaves exact zeros of a constant. */
  for (int e = problem->starts[first]; e < problem->starts[first + 1]; ++e)
    origins[problem->indices[e]] = problem->values[e];
  for (int power = 1; power <= 2; ++power) {
    double *sums = power == 1 ? means : deviations;
    for (int i = 0; i < problem->rows; ++i) {
      for (int e = problem->starts[i]; e < problem->starts[i + 1]; ++e) {
        const int j = problem->indices[e];
        const double centred = problem->values[e] - origins[j] - (power == 1 ? 0 : means[j]);
        sums[j] += weight_of(problem, i) / total * pow(centred, power);
        if (power == 1) stored[j] += weight_of(problem, i);
      }
    }
    for (int j = 0; j < cols; ++j) {
      const double zeros = total - stored[j] > 1e-14 * total ? 1 - stored[j] / total : 0;
      sums[j] += zeros * pow(-origins[j] - (power == 1 ? 0 : means[j]), power);
    }
  }
  for (int j = 0; j < cols; ++j) deviations[j] = deviations[j] > 0 ? sqrt(deviations[j]) : 1;
  free(origins);
  free(means);
  free(stored);
  return deviations;
}

void problem_penalties(const Problem *problem, double *l1, double *l2) {
  double *deviations = problem->standardize ? column_deviations(problem) : NULL;
  const int outputs = problem_outputs(problem);
  for (int k = 0; k < outputs; ++k) {
    for (int j = 0; j < problem->cols; ++j) {
      const double factor = problem->factors ? problem->factors[j] : 1;
      const double deviation = deviations ? deviations[j] : 1;
      l1[k * problem->cols + j] = problem->l1 * factor * deviation;
      l2[k * problem->cols + j] = problem->l2 * factor * deviation * deviation;
    }
    l1[outputs * problem->cols + k] = l2[outputs * problem->cols + k] = 0;
  }
  free(deviations);
}

/* Entry `e` of a row for output `k`, where one past the row's end stands for the intercept. */
static int place_of(const Problem *problem, int outputs, int k, int e, int end) {
  return e < end ? k * problem->cols + problem->indices[e] : outputs * problem->cols + k;
}

static void add_derivatives(const Problem *problem, int outputs, int row, double share,
                            const RowLoss *loss, Precise *gradient, double *hessian) {
  const int size = outputs * (problem->cols + 1);
  const int end = problem->starts[row + 1];
  for (int k = 0; k < outputs; ++k) {
    for (int e = problem->starts[row]; e <= end; ++e) {
      const int place = place_of(problem, outputs, k, e, end);
      const double entry = share * (e < end ? problem->values[e] : 1);
      precise_add_product(&gradient[place], entry, loss->first[k]);
      for (int l = 0; hessian && l < outputs; ++l) {
        for (int f = problem->starts[row]; f <= end; ++f) {
          hessian[place * size + place_of(problem, outputs, l, f, end)] +=
              entry * loss->second[k][l] * (f < end ? problem->values[f] : 1);
        }
      }
    }
  }
}

double problem_evaluate(const Problem *problem, const double *point, double *gradient,
                        double *hessian) {
  const Classes classes = classes_of(problem);
  const int outputs = problem->loss == MULTINOMIAL ? classes.count : 1;
  const int size = outputs * (problem->cols + 1);
  const double total = total_weight(problem);
  Precise *sums = allocate(size, sizeof(Precise));
  if (hessian) memset(hessian, 0, sizeof(double) * (size_t)size * (size_t)size);

  Precise objective = {0};
  if (problem->loss == COX) objective.rounded = partial_likelihood(problem, point, sums, hessian);
  for (int i = 0; problem->loss != COX && i < problem->rows; ++i) {
    const double share = weight_of(problem, i) / total;
    if (share == 0) continue;
    RowLoss loss;
    row_loss(problem, &classes, outputs, point, i, &loss);
    precise_add(&objective, share * loss.value);
    if (gradient || hessian) add_derivatives(problem, outputs, i, share, &loss, sums, hessian);
  }

  double *l1 = new_doubles(size);
  double *l2 = new_doubles(size);
  problem_penalties(problem, l1, l2);
  for (int j = 0; j < size; ++j) {
    precise_add(&objective, l2[j] / 2 * point[j] * point[j] + l1[j] * fabs(point[j]));
    if (gradient) gradient[j] = precise_value(sums[j]) + l2[j] * point[j];
    if (hessian) hessian[j * size + j] += l2[j];
  }
  free(l1);
  free(l2);
  free(sums);
  return precise_value(objective);
}

double problem_objective(const Problem *problem, const double *point) {
  return problem_evaluate(problem, point, NULL, NULL);
}
