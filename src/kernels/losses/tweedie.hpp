// m^a / a + y m^-b / b - y^a / (a b) for the mean m = exp(z), with a = 2 - power and b = power - 1:
// half the deviance. Its limits at the powers 1 and 2 are the Poisson and gamma losses.
#pragma once

#include "kernels/losses/deviance.hpp"

namespace vrs::VRS_ISA {

struct Tweedie {
  static constexpr const char *kName = "tweedie";
  static constexpr LabelKind kLabels = LabelKind::kCount;
  static constexpr Link kLink = Link::kLog;
  static constexpr const char *kParameter = "tweedie_power";
  static constexpr Curvature kCurvature = Curvature::kPositive;
  static constexpr double kCurvatureBound = kInfinity;
  static constexpr Infimum kInfimum = Infimum::kApproached;
  static constexpr Coupling kCoupling = Coupling::kNone;
  static constexpr double kMarginUnit = 1;

  static LabelKind labels_under(double power) { return power < 2 ? kLabels : LabelKind::kPositive; }

  // As a rising and a falling exponential in u = z - log y, each less its tangent at u = 0.
  [[gnu::always_inline]] static LossTerms at(Pack z, Pack y, double power) {
    const double a = 2 - power;
    const double b = power - 1;
    const Pack log_y = log_of_label(y);
    const Pack u = z - log_y;
    const Pack base = y > 0 ? exp(a * log_y) : Pack{};
    const Pack rising = exp(a * z);
    const Pack falling = y > 0 ? y * exp(-b * z) : Pack{};
    const Pack second = a * rising + b * falling;
    return {above_tangent(base, rising, a * u) * (a > 0 ? 1 / a : 0) +
                above_tangent(base, falling, -b * u) * (b > 0 ? 1 / b : 0),
            rising - falling, second, second};
  }

  static LossSums evaluate(const LossBlock &block) { return evaluate_block<Tweedie>(block); }

  static Slope slope(double z, double y, double power) {
    const double rising = exp((2 - power) * z);
    const double falling = y > 0 ? y * exp((1 - power) * z) : 0;
    return {rising - falling, (2 - power) * rising + (power - 1) * falling};
  }

  // The Fenchel gap of a sum is at most the sum of the gaps. Each exponential obeys Poisson's
  // bound, since its rate, a or b, is at most 1.
  static double reach(double /*power*/) { return 0.5; }

  static double flat_side(double /*z*/, double y, Index /*output*/) { return y == 0 ? -1 : 0; }

  static double null_margin(double mean) { return __builtin_log(mean); }
};

}  // namespace vrs::VRS_ISA
