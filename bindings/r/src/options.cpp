#include "callbacks.h"
#include "routines.h"

static SEXP describe_options() {
  const char *names[] = {"name", "default", "choices", "description", ""};
  const int64_t count = vrs_option_count();
  SEXP table = PROTECT(Rf_mkNamed(VECSXP, names));
  for (int k = 0; k < 4; ++k) SET_VECTOR_ELT(table, k, Rf_allocVector(STRSXP, count));
  for (int64_t row = 0; row < count; ++row) {
    auto info = sized<vrs_option_info>();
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

static const char *describe_loss(const char *loss, const char *name) {
  const char *text = nullptr;
  vrs_error error;
  if (vrs_loss_get_text(loss, name, &text, &error) < 0) Rf_error("%s", error.message);
  return text;
}

static void set_option(Task &task, const char *name, SEXP value) {
  if (Rf_isString(value)) {
    task.call(vrs_options_set, task.options, name, text_at(value, 0));
  } else if (Rf_isLogical(value)) {
    task.call(vrs_options_set, task.options, name, Rf_asLogical(value) ? "true" : "false");
  } else {
    task.call(vrs_options_set_real, task.options, name, Rf_asReal(value));
  }
}

// Starts again from the defaults. `values` is a named list of scalars.
static void set_options(Task &task, SEXP values) {
  task.call(vrs_options_create, task.options.replace());
  SEXP names = PROTECT(Rf_getAttrib(values, R_NamesSymbol));
  for (R_xlen_t k = 0; k < Rf_xlength(values); ++k) {
    set_option(task, text_at(names, k), VECTOR_ELT(values, k));
  }
  UNPROTECT(1);
  task.call(vrs_options_set_cancel, task.options, on_cancel_poll, &task);
}

static void set_factors_and_limits(Task &task, Doubles factors, Doubles lower, Doubles upper) {
  if (lower.size != upper.size) Rf_error("the limits must come in pairs");
  task.call(vrs_options_set_penalty_factors, task.options, factors.data, factors.size);
  task.call(vrs_options_set_limits, task.options, lower.data, upper.data, lower.size);
}

// `groups` count from 0. `weights` is NULL, or has one value for each of the `count` groups.
static void set_groups(Task &task, Integers groups, Doubles weights, int count) {
  task.call(vrs_options_set_groups, task.options, groups.data, groups.size, weights.data,
            weights.size > 0 ? weights.size : count);
}

static void set_class_weights(Task &task, Doubles classes, Doubles weights) {
  if (classes.size != weights.size) Rf_error("there must be one weight a class");
  task.call(vrs_options_set_class_weights, task.options, classes.data, weights.data, weights.size);
}

static void set_callbacks(Task &task, SEXP progress, SEXP loss, bool has_second) {
  task.keep(Kept::progress, progress);
  task.keep(Kept::loss, loss);
  task.loss_flags = has_second ? VRS_LOSS_HAS_SECOND : 0;
  if (!Rf_isNull(progress)) task.call(vrs_options_set_progress, task.options, on_progress, &task);
  if (!Rf_isNull(loss)) {
    task.call(vrs_options_set_loss, task.options, on_loss, &task, task.loss_flags);
  }
}

Routines option_routines() {
  return {ROUTINE(describe_options),  ROUTINE(describe_loss),          ROUTINE(vrs_option_hint),
          ROUTINE(set_options),       ROUTINE(set_factors_and_limits), ROUTINE(set_groups),
          ROUTINE(set_class_weights), ROUTINE(set_callbacks)};
}
