/* Short ways to run inference and read it. */
#ifndef VRS_TESTS_INFERENCE_H
#define VRS_TESTS_INFERENCE_H

#include "fit.h"

/* Must succeed. `clusters` are passed only to the kind that reads them. */
vrs_inference *infer(const vrs_model *model, const vrs_data *data, const vrs_options *options,
                     int32_t kind, const int32_t *clusters);

double inference_real(const vrs_inference *inference, const char *name);
double *inference_values(const vrs_inference *inference, const char *name); /* for free() */
double *inference_covariance(const vrs_inference *inference);               /* for free() */

/* An unpenalised problem with weights, some of them 0, and a full factor after its three columns.
 * The last column is uncentred, and varies with the levels. */
Problem problem_with_factor(Loss loss, int rows, int levels);

/* Row i is in cluster 5 * (i / run % count). For free(). */
int32_t *clusters_in_runs(int rows, int run, int count);

#endif
