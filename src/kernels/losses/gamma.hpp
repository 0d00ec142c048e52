// y / m - 1 - log(y / m) for the mean m = exp(z): half the deviance.
#pragma once

#include "kernels/losses/deviance.hpp"

namespace vrs::VRS_ISA {

struct Gamma {
  static constexpr const char *kName = "gamma";
  static constexpr LabelKind kLabels = LabelKind::kPositive;
  static constexpr Link kLink = Link::kLog;
  static constexpr const char *kParameter = nullptr;
  static constexpr Curvature kCurvature = Curvature::kPositive;
  static constexpr double kCurvatureBound = kInfinity;
  static constexpr Infimum kInfimum = Infimum::kAttained;
  static constexpr Coupling kCoupling = Coupling::kNone;
  static constexpr double kMarginUnit = 1;

  [[gnu::always_inline]] static LossTerms at(Pack z, Pack y, double /*parameter*/) {
    const Pack u = log_of_label(y) - z;
    const Pack ratio = exp(u);
    return {above_tangent(splat(1), ratio, u), 1.0 - ratio, ratio, ratio};
  }

  static LossSums evaluate(const LossBlock &block) { return evaluate_block<Gamma>(block); }

  static Slope slope(double z, double y, double /*parameter*/) {
    const double ratio = y * exp(-z);
    return {1 - ratio, ratio};
  }

  // It is Poisson's loss for a count of 1, at the margin log y - z.
  static double reach(double /*parameter*/) { return 0.5; }

  static double flat_side(double /*z*/, double /*y*/, Index /*output*/) { return 0; }

  static double null_margin(double mean) { return __builtin_log(mean); }
};

}  // namespace vrs::VRS_ISA
