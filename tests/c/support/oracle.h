/* The optimum of a small problem by dense Newton steps, without the library. */
#ifndef VRS_TESTS_ORACLE_H
#define VRS_TESTS_ORACLE_H

#include "problem.h"

/* Moves `point` to the minimiser and returns the minimum. */
double oracle_solve(const Problem *problem, double *point);

/* The minimum, from a start at 0. */
double oracle_optimum(const Problem *problem);

#endif
