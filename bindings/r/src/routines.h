// Makes a C++ function a routine that R can call, by converting its arguments and its result. A
// Task comes from task_create(); indices count from 1.
#ifndef VRSOLVER_R_ROUTINES_H
#define VRSOLVER_R_ROUTINES_H

#include <R_ext/Rdynload.h>

#include <type_traits>
#include <vector>

#include "task.h"

// Becomes the type that a routine asks for. Vectors are read through the _RO accessors: asking to
// write makes R copy an ALTREP wrapper's data.
struct Argument {
  SEXP value;
  operator SEXP() const { return value; }
  operator Task &() const { return task_of(value); }
  operator bool() const { return Rf_asLogical(value) != 0; }
  operator int() const { return Rf_asInteger(value); }
  operator double() const { return Rf_asReal(value); }
  operator const char *() const { return text_at(value, 0); }
  operator Doubles() const { return {size() > 0 ? REAL_RO(value) : nullptr, size()}; }
  operator Integers() const { return {size() > 0 ? INTEGER_RO(value) : nullptr, size()}; }
  int64_t size() const { return Rf_xlength(value); }
};

// R passes a SEXP for a parameter of any type.
template <class Parameter>
using Passed = SEXP;

template <auto function, class Result, class... Parameters>
SEXP call_from_r(Passed<Parameters>... values) {
  if constexpr (std::is_void_v<Result>) {
    function(Argument{values}...);
    return R_NilValue;
  } else {
    return to_r(function(Argument{values}...));
  }
}

template <auto function, class Result, class... Parameters>
R_CallMethodDef routine(const char *name, Result (*)(Parameters...)) {
  // The compiler accepts a cast between function types only by way of void (*)().
  const auto untyped = reinterpret_cast<void (*)()>(call_from_r<function, Result, Parameters...>);
  return {name, reinterpret_cast<DL_FUNC>(untyped), sizeof...(Parameters)};
}

#define ROUTINE(name) routine<name>(#name, name)

// Each file lists its own, and init.cpp registers them.
using Routines = std::vector<R_CallMethodDef>;
Routines task_routines();
Routines data_routines();
Routines option_routines();
Routines solve_routines();
Routines result_routines();
Routines model_routines();
Routines inference_routines();

#endif
