/* A linear problem as the tests hold it, and its objective computed without the library.
 *
 * A point is one array: the coefficients as vrs_model_coefficients() lays them out, then one
 * intercept an output. */
#ifndef VRS_TESTS_PROBLEM_H
#define VRS_TESTS_PROBLEM_H

#include <stdbool.h>
#include <stdint.h>

#include "vrsolver.h"

/* Those after the first LOSS_COUNT span rows, and have no intercept. */
typedef enum {
  LOGISTIC,
  SQUARED_HINGE,
  SQUARED,
  HUBER,
  POISSON,
  MULTINOMIAL,
  BINOMIAL,
  GAMMA,
  TWEEDIE,
  NEGATIVE_BINOMIAL,
  COX,
  ALL_LOSS_COUNT,
  LOSS_COUNT = COX
} Loss;

/* problem_free() releases every array, so each must come from allocate(). */
typedef struct {
  int rows;
  int cols;
  int32_t *starts; /* 0-based CSR with rising indices */
  int32_t *indices;
  double *values;
  double *labels;
  double *weights; /* NULL: all 1 */
  double *offsets; /* NULL: all 0 */
  double *factors; /* NULL: all 1 */
  double *events;  /* NULL: all 1 */
  int32_t *strata; /* NULL: all 0 */
  Loss loss;
  double huber_delta;
  double tweedie_power;
  double nb_size;
  bool breslow;
  double l2;
  double l1;
  bool intercept;
  bool standardize;
  bool dense; /* whether the library gets a row-major matrix, not CSR */
} Problem;

const char *loss_name(Loss loss);

/* The one that its loss reads; huber_delta if that reads none. */
double problem_parameter(const Problem *problem);

/* Stores the non-zeros of row-major `x`. Has an intercept, unless COX, and l2 = 1 / rows. */
Problem problem_from_dense(Loss loss, int rows, int cols, const double *x, const double *labels);

/* Normal entries at the given density, with noisy labels that suit the loss (0 and 1, or three
 * classes; for COX, tied times of which some are censored). Otherwise as problem_from_dense(). */
Problem problem_random(Loss loss, int rows, int cols, double density, int seed);

/* Reads NAME.svm or NAME.svm.xz from $VRSOLVER_DATA_DIR; skips the test if neither is there. */
Problem problem_from_data_set(const char *name);

/* Adds a last column, with one value a row. Any penalty factors must be set afterwards. */
void problem_append_column(Problem *problem, const double *column);

double *problem_column(const Problem *problem, int j); /* for free() */

void problem_free(Problem *problem);

double *problem_dense(const Problem *problem);  /* row-major, for free() */
vrs_data *problem_data(const Problem *problem); /* may borrow the problem's matrix */
int problem_outputs(const Problem *problem);
int problem_point_size(const Problem *problem);

/* A scalar loss with its first and second derivative in the margin. The binary losses take a
 * `target` of -1 or +1. */
void loss_at(Loss loss, double parameter, double target, double margin, double out[3]);

double problem_objective(const Problem *problem, const double *point);

/* The objective, with the gradient and Hessian of all but its l1 term; either may be NULL. */
double problem_evaluate(const Problem *problem, const double *point, double *gradient,
                        double *hessian);

/* The l1 and l2 penalty on each entry of a point. */
void problem_penalties(const Problem *problem, double *l1, double *l2);

#endif
