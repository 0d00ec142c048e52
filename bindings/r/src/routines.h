// The routines that R calls. Each `handle` comes from task_create(); indices count from 1.
#ifndef VRSOLVER_R_ROUTINES_H
#define VRSOLVER_R_ROUTINES_H

#define R_NO_REMAP
#include <Rinternals.h>

// This one list both declares and registers them.
// clang-format off
#define FOR_EACH_ROUTINE(X) \
  X(task_create, (void)) \
  X(task_release, (SEXP handle)) \
  X(set_dense, (SEXP handle, SEXP x, SEXP labels)) \
  X(set_sparse, (SEXP handle, SEXP slots, SEXP by_row, SEXP labels)) \
  X(set_rows, (SEXP handle, SEXP weights, SEXP offsets)) \
  X(set_counts, (SEXP handle, SEXP successes, SEXP failures)) \
  X(set_survival, (SEXP handle, SEXP events, SEXP strata)) \
  X(append_column, (SEXP handle, SEXP name, SEXP values, SEXP levels)) \
  X(encode_table, (SEXP handle, SEXP baselines)) \
  X(read_rows, (SEXP handle, SEXP read, SEXP index_base)) \
  X(describe_options, (void)) \
  X(describe_loss, (SEXP loss, SEXP name)) \
  X(option_hint, (SEXP name)) \
  X(set_options, (SEXP handle, SEXP values)) \
  X(set_penalty_factors, (SEXP handle, SEXP factors)) \
  X(set_limits, (SEXP handle, SEXP lower, SEXP upper)) \
  X(set_groups, (SEXP handle, SEXP groups, SEXP weights, SEXP count)) \
  X(set_class_weights, (SEXP handle, SEXP classes, SEXP weights)) \
  X(set_callbacks, (SEXP handle, SEXP progress, SEXP loss, SEXP has_second)) \
  X(fit_one, (SEXP handle)) \
  X(fit_path, (SEXP handle, SEXP penalties)) \
  X(cross_validate, (SEXP handle, SEXP penalties, SEXP folds)) \
  X(minimize, (SEXP handle, SEXP start, SEXP terms, SEXP sum)) \
  X(check_sum, (SEXP handle, SEXP at, SEXP terms, SEXP sum)) \
  X(check_loss, (SEXP handle)) \
  X(select_fit, (SEXP handle, SEXP index)) \
  X(get_model, (SEXP handle)) \
  X(get_report, (SEXP handle, SEXP number_names, SEXP text_names)) \
  X(get_path_int, (SEXP handle, SEXP name)) \
  X(get_path_values, (SEXP handle, SEXP name)) \
  X(get_path_predictions, (SEXP handle, SEXP outputs)) \
  X(get_path_folds, (SEXP handle)) \
  X(set_model, (SEXP handle, SEXP loss, SEXP coefficients, SEXP intercepts, SEXP classes)) \
  X(get_model_bytes, (SEXP handle)) \
  X(set_model_bytes, (SEXP handle, SEXP bytes)) \
  X(predict_rows, (SEXP handle, SEXP type)) \
  X(predict_survival, (SEXP handle, SEXP times)) \
  X(score_rows, (SEXP handle, SEXP measure)) \
  X(roc_curve, (SEXP handle)) \
  X(row_statistics, (SEXP handle, SEXP name)) \
  X(infer, (SEXP handle, SEXP type, SEXP clusters, SEXP quasi)) \
  X(get_inference_number, (SEXP handle, SEXP name)) \
  X(get_inference_values, (SEXP handle, SEXP name)) \
  X(get_intervals, (SEXP handle, SEXP level)) \
  X(get_covariance, (SEXP handle))
// clang-format on

#ifdef __cplusplus
#define DECLARE_ROUTINE(name, parameters) extern "C" SEXP name parameters;
#else
#define DECLARE_ROUTINE(name, parameters) SEXP name parameters;
#endif
FOR_EACH_ROUTINE(DECLARE_ROUTINE)

#endif
