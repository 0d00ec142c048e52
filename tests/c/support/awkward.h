/* Random problems with the traits that trouble solvers. */
#ifndef VRS_TESTS_AWKWARD_H
#define VRS_TESTS_AWKWARD_H

#include "problem.h"

enum {
  WIDE = 1,         /* more columns than rows */
  SCALED = 2,       /* columns scaled by 1e-6 to 1e6 */
  SHIFTED = 4,      /* columns up to 1e3 deviations from zero */
  COLLINEAR = 8,    /* copies and sums of columns */
  WEIGHTED = 16,    /* weights over four orders, some 0 */
  ROW_OFFSETS = 32, /* offsets in the margins */
  ELASTIC_NET = 64, /* l1 and l2 */
  LASSO = 128,      /* l1 alone */
  FACTORS = 256,    /* penalty factors, one of them 0 if the problem is narrow */
  STANDARDIZE = 512,
  UNPENALISED = 1024, /* with enough rows for a minimum to exist */
  /* These add the columns that raw tables have. */
  CONSTANT = 1 << 11,
  DUPLICATE = 1 << 12,
  IDS = 1 << 13,
  DAYS = 1 << 14,          /* dates, as days since 1970 */
  SECONDS = 1 << 15,       /* times, as seconds since 1970 */
  ONE_HOT = 1 << 16,       /* two factors, with a column for every level */
  DROPPED_LEVEL = 1 << 17, /* a factor with no column for its first level */
  RARE_LEVELS = 1 << 18,   /* of three rows and, if every column is penalised, of one */
  HUGE_LABELS = 1 << 19    /* the loss is huber, with labels times 1e3 to 1e9 */
};

/* The seed picks the shape, density, intercept, parameter and penalty. */
Problem awkward_problem_of(Loss loss, unsigned traits, int seed);

/* The same, where it also picks one of the first LOSS_COUNT losses. */
Problem awkward_problem(unsigned traits, int seed);

/* Names the problem, and the `method` that is to solve it, through describe_case(). */
void describe_awkward(const Problem *problem, unsigned traits, int seed, const char *method);

#endif
