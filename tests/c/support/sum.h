/* A linear problem with one output, presented through the callbacks. */
#ifndef VRS_TESTS_SUM_H
#define VRS_TESTS_SUM_H

#include <stdint.h>

#include "problem.h"

/* A vrs_sum_fn over the rows of the Problem `user`, with no penalty or weights. Binary labels are
 * 0 and 1. With an intercept, `x` has one more entry for it. */
int32_t sum_of_rows(void *user, const double *x, const int64_t *terms, int64_t count, double *value,
                    double *gradient);

/* A vrs_loss_fn for the loss of the Problem `user`. */
int32_t loss_of_rows(void *user, int64_t count, const int64_t *rows, const double *labels,
                     const double *margins, double *values, double *first, double *second);

#endif
