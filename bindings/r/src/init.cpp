// Registers the routines. Being C++, this file also makes R link the runtime that a bundled
// libvrsolver needs.
#include <R_ext/Rdynload.h>

#include <array>

#include "routines.h"

namespace {

template <class... Arguments>
R_CallMethodDef routine(const char *name, SEXP (*function)(Arguments...)) {
  // The compiler accepts a cast between function types only by way of void (*)().
  const auto untyped = reinterpret_cast<void (*)()>(function);
  return {name, reinterpret_cast<DL_FUNC>(untyped), sizeof...(Arguments)};
}

}  // namespace

#define ROUTINE(name) routine(#name, name)

extern "C" void R_init_vrsolver(DllInfo *library) {
  const std::array routines = {ROUTINE(task_create),
                               ROUTINE(task_release),
                               ROUTINE(set_dense),
                               ROUTINE(set_sparse),
                               ROUTINE(set_rows),
                               ROUTINE(set_counts),
                               ROUTINE(set_survival),
                               ROUTINE(read_rows),
                               ROUTINE(describe_options),
                               ROUTINE(set_options),
                               ROUTINE(set_penalty_factors),
                               ROUTINE(set_limits),
                               ROUTINE(set_groups),
                               ROUTINE(set_class_weights),
                               ROUTINE(set_callbacks),
                               ROUTINE(fit_one),
                               ROUTINE(fit_path),
                               ROUTINE(cross_validate),
                               ROUTINE(minimize),
                               ROUTINE(check_sum),
                               ROUTINE(check_loss),
                               ROUTINE(select_fit),
                               ROUTINE(get_model),
                               ROUTINE(get_report),
                               ROUTINE(get_path_int),
                               ROUTINE(get_path_values),
                               ROUTINE(get_path_predictions),
                               ROUTINE(get_path_folds),
                               ROUTINE(set_model),
                               ROUTINE(get_model_bytes),
                               ROUTINE(set_model_bytes),
                               ROUTINE(predict_rows),
                               ROUTINE(predict_survival),
                               ROUTINE(score_rows),
                               ROUTINE(infer),
                               ROUTINE(get_inference_number),
                               ROUTINE(get_inference_values),
                               ROUTINE(get_covariance),
                               R_CallMethodDef{}};
  R_registerRoutines(library, nullptr, routines.data(), nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
}
