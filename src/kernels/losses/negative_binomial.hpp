// y log(y / m) - (y + k) log((y + k) / (m + k)) for the mean m = exp(z) and the size k: half the
// deviance. That is the binomial loss of y successes and k failures, at the odds m / k.
#pragma once

#include "kernels/losses/deviance.hpp"

namespace vrs::VRS_ISA {

struct NegativeBinomial {
  static constexpr const char *kName = "negative_binomial";
  static constexpr LabelKind kLabels = LabelKind::kCount;
  static constexpr Link kLink = Link::kLog;
  static constexpr const char *kParameter = "nb_size";
  static constexpr Curvature kCurvature = Curvature::kPositive;
  static constexpr double kCurvatureBound = kInfinity;
  static constexpr Infimum kInfimum = Infimum::kApproached;
  static constexpr Coupling kCoupling = Coupling::kNone;
  static constexpr double kMarginUnit = 1;

  static constexpr double kHighestMargin = 350;  // its mean is 1e52 times any label or size

  static LabelKind labels_under(double /*size*/) { return kLabels; }

  [[gnu::always_inline]] static LossTerms at(Pack z, Pack y, double size) {
    const Pack mean = exp(at_most(z, splat(kHighestMargin)));
    const Pack inverse = 1.0 / (mean + size);
    const Pack q = size * inverse;
    const Pack ratio = (y + size) * inverse;  // of the expected failures to k
    const Pack successes = ratio * mean;
    const Pack excess = (mean - y) * q;
    return {count_deviance(y, excess, successes / y) + count_deviance(splat(size), -excess, ratio) +
                straight_tails(z, kLowestExponent, y, kHighestMargin, splat(size)),
            excess, successes * q, successes * q};
  }

  static LossSums evaluate(const LossBlock &block) {
    return evaluate_block<NegativeBinomial>(block);
  }

  static Slope slope(double z, double y, double size) {
    const double mean = exp(at_most(z, kHighestMargin));
    const double inverse = 1 / (mean + size);
    const double q = size * inverse;
    return {(mean - y) * q, (y + size) * inverse * mean * q};
  }

  // The Fenchel gap and the curvature are both y + k times the logistic loss's.
  static double reach(double /*size*/) { return 0.5; }

  static double flat_side(double /*z*/, double y, Index /*output*/) { return y == 0 ? -1 : 0; }

  static double null_margin(double mean) { return __builtin_log(mean); }
};

}  // namespace vrs::VRS_ISA
