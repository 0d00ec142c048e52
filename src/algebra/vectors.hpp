// Whole-vector arithmetic outside the hot loops.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/buffer.hpp"

namespace vrs {

// Four running sums, which the compiler may vectorise without reordering anything.
template <class Term>
double sum_over(Index count, const Term &term) {
  double a = 0;
  double b = 0;
  double c = 0;
  double d = 0;
  Index j = 0;
  for (; j + 4 <= count; j += 4) {
    a += term(j);
    b += term(j + 1);
    c += term(j + 2);
    d += term(j + 3);
  }
  for (; j < count; ++j) a += term(j);
  return (a + b) + (c + d);
}

// 0, 1, .. count - 1
inline Buffer<Index> indices(Index count) {
  Buffer<Index> list(count);
  std::iota(list.begin(), list.end(), 0);
  return list;
}

inline double sum_of(const Vector &values) {
  return sum_over(length(values), [&](Index j) { return values[j]; });
}

inline double dot(const Vector &a, const Vector &b) {
  return sum_over(length(a), [&](Index j) { return a[j] * b[j]; });
}

inline void add_scaled(double factor, const Vector &from, Vector &to) {
  for (Index j = 0; j < length(to); ++j) to[j] += factor * from[j];
}

// out = a + factor * b
inline void combine(const Vector &a, double factor, const Vector &b, Vector &out) {
  out.resize(a.size());
  for (Index j = 0; j < length(a); ++j) out[j] = a[j] + factor * b[j];
}

inline void scale(Vector &values, double factor) {
  for (double &value : values) value *= factor;
}

inline double largest_magnitude(const Vector &values) {
  std::array<double, 4> largest{};  // so that no comparison waits for the last
  Index j = 0;
  for (; j + 4 <= length(values); j += 4) {
    for (Index k = 0; k < 4; ++k) largest[k] = std::max(largest[k], std::abs(values[j + k]));
  }
  for (; j < length(values); ++j) largest[0] = std::max(largest[0], std::abs(values[j]));
  return *std::max_element(largest.begin(), largest.end());
}

inline bool all_finite(const Vector &values) {
  return sum_over(length(values), [&](Index j) { return values[j] * 0; }) == 0;
}

// Centres each run of `classes` values. Adding one number to every class changes no probability,
// and under l2 the optimum has no such part.
inline void remove_common_shift(double *values, Index count, Index classes) {
  for (double *run = values; classes > 1 && run < values + count; run += classes) {
    const double shift =
        sum_over(classes, [&](Index k) { return run[k]; }) / static_cast<double>(classes);
    for (Index k = 0; k < classes; ++k) run[k] -= shift;
  }
}

inline double square(double value) { return value * value; }

// high + low += term, where `low` collects what rounding takes from `high` (Knuth's two-sum).
inline void add_exactly(double term, double &high, double &low) {
  const double sum = high + term;
  const double arrived = sum - high;
  low += (high - (sum - arrived)) + (term - arrived);
  high = sum;
}

// Keeps the rounding error of a long sum at that of one addition.
class CompensatedSum {
 public:
  void add(double term) { add_exactly(term, sum_, lost_); }
  [[nodiscard]] double value() const { return std::isfinite(sum_) ? sum_ + lost_ : sum_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

}  // namespace vrs
