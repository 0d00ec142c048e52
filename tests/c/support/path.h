/* Short ways to read a path. */
#ifndef VRS_TESTS_PATH_H
#define VRS_TESTS_PATH_H

#include "fit.h"

int path_int(const vrs_path *path, const char *name);
double path_value(const vrs_path *path, const char *name, int index);
double *path_point(const vrs_path *path, int index); /* for free() */

/* A copy of the fit at `index`, with the status and message of its report. */
Fit path_fit(const vrs_path *path, int index);

/* `peer` has a mean for each penalty, their standard errors, and the two chosen indices. */
void assert_scores_of_peer(const vrs_path *path, const char *measure, const double *peer);

#endif
