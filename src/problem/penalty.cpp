#include "problem/penalty.hpp"

#include "problem/vectors.hpp"

namespace vrs {

Index Penalty::free_count() const {
  return absent() ? count : std::count(l2_factors.begin(), l2_factors.end(), 0.0);
}

double Penalty::smallest_l2() const {
  return uniform() ? l2 : l2 * *std::min_element(l2_factors.begin(), l2_factors.end());
}

double Penalty::largest_l2() const {
  return uniform() ? l2 : l2 * *std::max_element(l2_factors.begin(), l2_factors.end());
}

double Penalty::value(const Vector &x) const {
  if (absent()) return 0;
  if (uniform()) {
    return sum_over(count, [&](Index j) { return l2 / 2 * x[j] * x[j] + l1 * std::abs(x[j]); });
  }
  return sum_over(count, [&](Index j) {
    return l2 / 2 * l2_factors[j] * x[j] * x[j] + l1 * l1_factors[j] * std::abs(x[j]);
  });
}

void Penalty::add_l2_gradient(const Vector &x, Vector &out, double scale) const {
  const double factor = scale * l2;
  if (factor == 0) return;
  if (uniform()) {
    for (Index j = 0; j < count; ++j) out[j] += factor * x[j];
  } else {
    for (Index j = 0; j < count; ++j) out[j] += factor * l2_factors[j] * x[j];
  }
}

void Penalty::shrink(double step, Vector &x) const {
  if (l1 == 0) return;
  for (Index j = 0; j < count; ++j) x[j] = soft_threshold(x[j], step * l1_at(j));
}

}  // namespace vrs
