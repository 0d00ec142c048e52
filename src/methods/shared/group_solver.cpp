#include "methods/shared/group_solver.hpp"

namespace vrs {

// Newton's method on the slope, kept within the bracket that its signs give.
double search_terms(const Penalty &penalty, const Vector &x, const Vector &direction, double slope,
                    double bend) {
  constexpr int kMostTrials = 40;
  constexpr double kLevel = 1e-3;  // of the first slope; the next direction is conjugate to as much
  PenaltyOnLine terms = penalty.terms_on_line(x, direction, 0);
  const double first = slope + terms.slope;
  double low = 0;
  double high = kInfinity;
  double step = 0;
  for (int trial = 0; first < 0 && trial < kMostTrials; ++trial) {
    const double now = slope + step * bend + terms.slope;
    if (std::abs(now) <= -kLevel * first) return step;
    (now < 0 ? low : high) = step;
    if (high - low <= kLevel * low) break;
    step -= now / (bend + terms.curvature);
    if (!(step > low && step < high)) step = high < kInfinity ? (low + high) / 2 : 2 * low + 1;
    terms = penalty.terms_on_line(x, direction, step);
  }
  return low;
}

}  // namespace vrs
