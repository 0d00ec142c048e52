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

#define ROUTINE(name, parameters) routine(#name, name),

extern "C" void R_init_vrsolver(DllInfo *library) {
  const std::array routines = {FOR_EACH_ROUTINE(ROUTINE) R_CallMethodDef{}};
  R_registerRoutines(library, nullptr, routines.data(), nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
}
