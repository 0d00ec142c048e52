// The routines that R calls. Each `handle` comes from task_create(); indices count from 1.
#ifndef VRSOLVER_R_ROUTINES_H
#define VRSOLVER_R_ROUTINES_H

#define R_NO_REMAP
#include <Rinternals.h>

#ifdef __cplusplus
extern "C" {
#endif

SEXP task_create(void);
SEXP task_release(SEXP handle);

SEXP set_dense(SEXP handle, SEXP x, SEXP labels);
SEXP set_sparse(SEXP handle, SEXP slots, SEXP by_row, SEXP labels);
SEXP set_rows(SEXP handle, SEXP weights, SEXP offsets);
SEXP set_counts(SEXP handle, SEXP successes, SEXP failures);
SEXP set_survival(SEXP handle, SEXP events, SEXP strata);
SEXP read_rows(SEXP handle, SEXP read, SEXP index_base);

SEXP describe_options(void);
SEXP set_options(SEXP handle, SEXP values);
SEXP set_penalty_factors(SEXP handle, SEXP factors);
SEXP set_limits(SEXP handle, SEXP lower, SEXP upper);
SEXP set_groups(SEXP handle, SEXP groups, SEXP weights, SEXP count);
SEXP set_class_weights(SEXP handle, SEXP classes, SEXP weights);
SEXP set_callbacks(SEXP handle, SEXP progress, SEXP loss, SEXP has_second);

SEXP fit_one(SEXP handle);
SEXP fit_path(SEXP handle, SEXP penalties);
SEXP cross_validate(SEXP handle, SEXP penalties, SEXP folds);
SEXP minimize(SEXP handle, SEXP start, SEXP terms, SEXP sum);
SEXP check_sum(SEXP handle, SEXP at, SEXP terms, SEXP sum);
SEXP check_loss(SEXP handle);

SEXP select_fit(SEXP handle, SEXP index);
SEXP get_model(SEXP handle);
SEXP get_report(SEXP handle, SEXP number_names, SEXP text_names);
SEXP get_path_int(SEXP handle, SEXP name);
SEXP get_path_values(SEXP handle, SEXP name);
SEXP get_path_predictions(SEXP handle, SEXP outputs);
SEXP get_path_folds(SEXP handle);

SEXP set_model(SEXP handle, SEXP loss, SEXP coefficients, SEXP intercepts, SEXP classes);
SEXP get_model_bytes(SEXP handle);
SEXP set_model_bytes(SEXP handle, SEXP bytes);
SEXP predict_rows(SEXP handle, SEXP type);
SEXP predict_survival(SEXP handle, SEXP times);
SEXP score_rows(SEXP handle, SEXP measure);

SEXP infer(SEXP handle, SEXP type, SEXP clusters);
SEXP get_inference_number(SEXP handle, SEXP name);
SEXP get_inference_values(SEXP handle, SEXP name);
SEXP get_covariance(SEXP handle);

#ifdef __cplusplus
}
#endif

#endif
