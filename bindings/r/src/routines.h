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
SEXP read_rows(SEXP handle, SEXP read, SEXP index_base);

SEXP describe_options(void);
SEXP set_options(SEXP handle, SEXP values, SEXP penalty_factors);
SEXP set_callbacks(SEXP handle, SEXP progress, SEXP loss, SEXP has_second);

SEXP fit_one(SEXP handle);
SEXP fit_path(SEXP handle, SEXP penalties);
SEXP cross_validate(SEXP handle, SEXP penalties, SEXP folds);
SEXP minimize(SEXP handle, SEXP start, SEXP terms, SEXP sum);
SEXP check_sum(SEXP handle, SEXP at, SEXP terms, SEXP sum);
SEXP check_loss(SEXP handle);
SEXP predict_rows(SEXP handle, SEXP model, SEXP type);

SEXP select_fit(SEXP handle, SEXP index);
SEXP get_model(SEXP handle);
SEXP get_report(SEXP handle, SEXP real_names, SEXP text_names);
SEXP get_trace(SEXP handle);
SEXP get_path_int(SEXP handle, SEXP name);
SEXP get_path_values(SEXP handle, SEXP name);

#ifdef __cplusplus
}
#endif

#endif
