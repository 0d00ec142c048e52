/* The Cox loss of docs/internals/cox.md, term by term in O(rows^2). */
#ifndef VRS_TESTS_PARTIAL_LIKELIHOOD_H
#define VRS_TESTS_PARTIAL_LIKELIHOOD_H

#include "precise.h"
#include "problem.h"

/* Returns it, and adds its derivatives to `gradient` and `hessian`, which may be NULL. */
double partial_likelihood(const Problem *problem, const double *point, Precise *gradient,
                          double *hessian);

#endif
