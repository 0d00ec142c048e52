#include "inference/distributions.hpp"

#include <cmath>

#include "base/types.hpp"

namespace vrs {
namespace {

// The incomplete beta function I_x(a, b) over x^a (1 - x)^b / B(a, b), by Lentz's method for its
// continued fraction (DLMF 8.17.22). It converges quickly for x below (a + 1) / (a + b + 2).
double beta_fraction(double a, double b, double x) {
  constexpr int kMostTerms = 100000;
  constexpr double kNotZero = 1e-300;
  const auto nonzero = [](double value) { return value != 0 ? value : kNotZero; };
  double fraction = 1;
  double upper = 1;
  double lower = 0;
  for (int term = 1; term < kMostTerms; ++term) {
    const double m = std::floor(term / 2.0);
    const double top = term % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
    const double coefficient = top * x / ((a + term - 1) * (a + term));
    const double before = upper * lower;
    upper = nonzero(1 + coefficient / upper);
    lower = 1 / nonzero(1 + coefficient * lower);
    fraction *= upper * lower;
    // With a large `a` every other step is tiny long before the end, so a pair must agree.
    if (std::abs(upper * lower - 1) + std::abs(before - 1) < 8 * kEpsilon) break;
  }
  return 1 / (a * fraction);
}

}  // namespace

double stirling_remainder(double x) {
  constexpr double kSeriesStart = 16;  // the first term left out is then below 1e-16
  double sum = 0;
  while (x < kSeriesStart) {
    sum += (x + 0.5) * (std::log1p(x) - std::log(x)) - 1;
    x += 1;
  }
  const double s = 1 / (x * x);
  return sum + (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s / 1188)))) / x;
}

// It is I_x(df / 2, 1 / 2) at x = df / (df + t^2).
double two_sided_p_value(double statistic, double df) {
  if (std::isnan(statistic) || !(df > 0)) return kNaN;
  if (df == kInfinity) return std::erfc(std::abs(statistic) / std::sqrt(2.0));
  const double odds = statistic * statistic / df;
  if (odds == kInfinity) return 0;
  const double a = df / 2;
  const double x = 1 / (1 + odds);
  const double log_gamma_ratio = a * std::log1p(0.5 / a) + (std::log(a) - 1) / 2 +
                                 stirling_remainder(a + 0.5) - stirling_remainder(a);
  const double front =
      std::exp(log_gamma_ratio - a * std::log1p(odds)) * std::sqrt(2 * odds * x / kTwoPi);
  if (x < (a + 1) / (a + 2.5)) return front * beta_fraction(a, 0.5, x);
  return 1 - front * beta_fraction(0.5, a, odds * x);
}

}  // namespace vrs
