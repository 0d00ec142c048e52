/* The made-up study of peers/study.R, as the library takes it. */
#ifndef VRS_TESTS_STUDY_H
#define VRS_TESTS_STUDY_H

#include "fit.h"

enum { STUDY_ROWS = 120, STUDY_COLS = 4 };
enum { PLAIN = 0, WEIGHTS = 1, OFFSETS = 2, STRATA = 4 };

/* With the outcome that suits the loss. */
vrs_data *study_data(const char *loss, int extras);

/* The same outcome beside other columns, row-major, of which it keeps a copy. */
vrs_data *study_data_with(const char *loss, int extras, const double *x, int cols);

/* One of its columns as whole numbers, for free(). */
int32_t *study_integers(const double *column);

#endif
