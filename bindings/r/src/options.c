#include "callbacks.h"
#include "routines.h"
#include "task.h"

SEXP describe_options(void) {
  const char *names[] = {"name", "default", "choices", "description", ""};
  const int64_t count = vrs_option_count();
  SEXP table = PROTECT(Rf_mkNamed(VECSXP, names));
  for (int k = 0; k < 4; ++k) SET_VECTOR_ELT(table, k, Rf_allocVector(STRSXP, count));
  for (int64_t row = 0; row < count; ++row) {
    vrs_option_info info = {.size = sizeof info};
    vrs_error error;
    if (vrs_option_describe(row, &info, &error) < 0) Rf_error("%s", error.message);
    const char *texts[] = {info.name, info.default_text, info.choices, info.description};
    for (int k = 0; k < 4; ++k) {
      SET_STRING_ELT(VECTOR_ELT(table, k), row, Rf_mkCharCE(texts[k], CE_UTF8));
    }
  }
  UNPROTECT(1);
  return table;
}

SEXP describe_loss(SEXP loss, SEXP name) {
  const char *text = NULL;
  vrs_error error;
  if (vrs_loss_get_text(text_at(loss, 0), text_at(name, 0), &text, &error) < 0) {
    Rf_error("%s", error.message);
  }
  return Rf_mkString(text);
}

SEXP option_hint(SEXP name) {
  const char *hint = vrs_option_hint(utf8_at(name, 0));
  return Rf_ScalarString(hint != NULL ? Rf_mkCharCE(hint, CE_UTF8) : NA_STRING);
}

static vrs_status set_option(Task *task, const char *name, SEXP value) {
  if (Rf_isString(value))
    return vrs_options_set(task->options, name, utf8_at(value, 0), &task->error);
  if (Rf_isLogical(value)) {
    const char *text = Rf_asLogical(value) ? "true" : "false";
    return vrs_options_set(task->options, name, text, &task->error);
  }
  return vrs_options_set_real(task->options, name, Rf_asReal(value), &task->error);
}

// Starts again from the defaults. `values` is a named list of scalars.
SEXP set_options(SEXP handle, SEXP values) {
  Task *task = task_of(handle);
  vrs_options_free(task->options);
  task->options = NULL;
  CHECKED(task, vrs_options_create, &task->options);
  SEXP names = PROTECT(Rf_getAttrib(values, R_NamesSymbol));
  for (R_xlen_t k = 0; k < Rf_xlength(values); ++k) {
    task_check(task, set_option(task, utf8_at(names, k), VECTOR_ELT(values, k)));
  }
  UNPROTECT(1);
  CHECKED(task, vrs_options_set_cancel, task->options, on_cancel_poll, task);
  return R_NilValue;
}

SEXP set_penalty_factors(SEXP handle, SEXP factors) {
  Task *task = task_of(handle);
  CHECKED(task, vrs_options_set_penalty_factors, task->options, REAL_RO(factors),
          Rf_xlength(factors));
  return R_NilValue;
}

SEXP set_limits(SEXP handle, SEXP lower, SEXP upper) {
  Task *task = task_of(handle);
  if (Rf_xlength(lower) != Rf_xlength(upper)) Rf_error("the limits must come in pairs");
  CHECKED(task, vrs_options_set_limits, task->options, REAL_RO(lower), REAL_RO(upper),
          Rf_xlength(lower));
  return R_NilValue;
}

// `groups` count from 0. `weights` is NULL, or has one value for each of the `count` groups.
SEXP set_groups(SEXP handle, SEXP groups, SEXP weights, SEXP count) {
  Task *task = task_of(handle);
  const int64_t group_count = Rf_isNull(weights) ? Rf_asInteger(count) : Rf_xlength(weights);
  CHECKED(task, vrs_options_set_groups, task->options, INTEGER_RO(groups), Rf_xlength(groups),
          doubles_or_null(weights), group_count);
  return R_NilValue;
}

SEXP set_class_weights(SEXP handle, SEXP classes, SEXP weights) {
  Task *task = task_of(handle);
  if (Rf_xlength(classes) != Rf_xlength(weights)) Rf_error("there must be one weight a class");
  CHECKED(task, vrs_options_set_class_weights, task->options, REAL_RO(classes), REAL_RO(weights),
          Rf_xlength(weights));
  return R_NilValue;
}

SEXP set_callbacks(SEXP handle, SEXP progress, SEXP loss, SEXP has_second) {
  Task *task = task_of(handle);
  SET_VECTOR_ELT(task->kept, KEPT_PROGRESS, progress);
  SET_VECTOR_ELT(task->kept, KEPT_LOSS, loss);
  task->loss_flags = Rf_asLogical(has_second) ? VRS_LOSS_HAS_SECOND : 0;
  if (!Rf_isNull(progress)) {
    CHECKED(task, vrs_options_set_progress, task->options, on_progress, task);
  }
  if (!Rf_isNull(loss)) {
    CHECKED(task, vrs_options_set_loss, task->options, on_loss, task, task->loss_flags);
  }
  return R_NilValue;
}
