// Conversions between R's values and C++'s. An R error jumps over C++ frames, so no local variable
// in this folder may need a destructor while R can raise one.
#ifndef VRSOLVER_R_VALUES_H
#define VRSOLVER_R_VALUES_H

#include <algorithm>
#include <cstdint>
#include <initializer_list>

#define R_NO_REMAP
#include <Rinternals.h>

// Borrowed elements. As the library expects, `data` is null for R's NULL or an empty vector.
template <class Element>
struct Span {
  const Element *data;
  int64_t size;
};
using Doubles = Span<double>;
using Integers = Span<int>;

// The library's positions, which count from 0, to be counted from `base` in R.
struct Positions {
  const int64_t *data;
  int64_t size;
  int base;
};

// Memory that R reclaims when the routine ends.
template <class Element>
Element *scratch(int64_t count) {
  return reinterpret_cast<Element *>(R_alloc(count, sizeof(Element)));
}

inline SEXP new_doubles(int64_t count) { return Rf_allocVector(REALSXP, count); }

inline const char *text_at(SEXP texts, R_xlen_t k) {
  return Rf_translateCharUTF8(STRING_ELT(texts, k));
}

inline SEXP to_r(SEXP value) { return value; }
inline SEXP to_r(bool value) { return Rf_ScalarLogical(value); }
inline SEXP to_r(int64_t value) { return Rf_ScalarInteger(static_cast<int>(value)); }
inline SEXP to_r(double value) { return Rf_ScalarReal(value); }
inline SEXP to_r(const char *text) {
  return text != nullptr ? Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8)) : R_NilValue;
}

// Always a fresh vector, because an R function that is given one may keep it.
inline SEXP to_r(Doubles values) {
  SEXP vector = new_doubles(values.size);
  std::copy_n(values.data, values.size, REAL(vector));
  return vector;
}

inline SEXP to_r(Integers values) {
  SEXP vector = Rf_allocVector(INTSXP, values.size);
  std::copy_n(values.data, values.size, INTEGER(vector));
  return vector;
}

inline SEXP to_r(Positions positions) {
  SEXP vector = Rf_allocVector(INTSXP, positions.size);
  std::transform(positions.data, positions.data + positions.size, INTEGER(vector),
                 [&](int64_t position) { return static_cast<int>(position) + positions.base; });
  return vector;
}

// `names` ends with an empty one. Any value that is already R's must be protected.
template <class... Values>
SEXP named_list(std::initializer_list<const char *> names, Values... values) {
  SEXP list = PROTECT(Rf_mkNamed(VECSXP, const_cast<const char **>(names.begin())));
  R_xlen_t k = 0;
  (SET_VECTOR_ELT(list, k++, to_r(values)), ...);
  UNPROTECT(1);
  return list;
}

#endif
