// y log(y / p) + (1 - y) log((1 - y) / (1 - p)) for a proportion y and p = 1 / (1 + exp(-z)): half
// the deviance of one trial.
#pragma once

#include "kernels/losses/deviance.hpp"

namespace vrs::VRS_ISA {

struct Binomial {
  static constexpr const char *kName = "binomial";
  static constexpr LabelKind kLabels = LabelKind::kProportion;
  static constexpr Link kLink = Link::kLogit;
  static constexpr const char *kParameter = nullptr;
  static constexpr Curvature kCurvature = Curvature::kPositive;
  static constexpr double kCurvatureBound = 0.25;
  static constexpr Infimum kInfimum = Infimum::kApproached;
  static constexpr Coupling kCoupling = Coupling::kNone;
  static constexpr double kMarginUnit = 1;

  // As the deviances of two counts, the successes and the failures.
  [[gnu::always_inline]] static LossTerms at(Pack z, Pack y, double /*parameter*/) {
    const Pack odds = exp(at_most(z, splat(-kLowestExponent)));
    const Pack q = 1.0 / (1.0 + odds);
    const Pack p = odds * q;
    const Pack failures = 1.0 - y;
    const Pack excess = failures * p - y * q;
    return {count_deviance(y, excess, p / y) + count_deviance(failures, -excess, q / failures) +
                straight_tails(z, kLowestExponent, y, -kLowestExponent, failures),
            excess, p * q, p * q};
  }

  static LossSums evaluate(const LossBlock &block) { return evaluate_block<Binomial>(block); }

  static Slope slope(double z, double y, double /*parameter*/) {
    const double odds = exp(at_most(z, -kLowestExponent));
    const double q = 1 / (1 + odds);
    const double p = odds * q;
    return {(1 - y) * p - y * q, p * q};
  }

  // The Fenchel gap is the logistic loss's, whatever the label.
  static double reach(double /*parameter*/) { return 0.5; }

  static double flat_side(double /*z*/, double y, Index /*output*/) {
    return y == 1 ? 1 : y == 0 ? -1 : 0;
  }

  static double null_margin(double mean) { return __builtin_log(mean / (1 - mean)); }
};

}  // namespace vrs::VRS_ISA
