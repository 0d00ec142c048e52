// r^2 / 2 within delta of r = z - y = 0, and linear beyond.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Huber {
  static constexpr const char *kName = "huber";
  static constexpr LabelKind kLabels = LabelKind::kReal;
  static constexpr Link kLink = Link::kIdentity;
  static constexpr const char *kParameter = "huber_delta";
  static constexpr Curvature kCurvature = Curvature::kVanishing;
  static constexpr double kCurvatureBound = 1;
  static constexpr Infimum kInfimum = Infimum::kAttained;
  static constexpr Coupling kCoupling = Coupling::kNone;
  static constexpr double kMarginUnit = 0;

  static LabelKind labels_under(double /*delta*/) { return kLabels; }

  static LossTerms at(Pack z, Pack y, double delta) {
    const Pack residual = z - y;
    const Pack clipped = at_most(at_least(residual, splat(-delta)), splat(delta));
    return {clipped * (residual - 0.5 * clipped), clipped,
            abs(residual) <= delta ? splat(1) : Pack{},
            at_most((delta - abs(clipped)) * (1 / reach(delta)), splat(1))};
  }

  static LossSums evaluate(const LossBlock &block) { return evaluate_block<Huber>(block); }

  static Slope slope(double z, double y, double delta) {
    return {at_most(at_least(z - y, -delta), delta), abs(z - y) <= delta ? 1.0 : 0.0};
  }

  // The dual domain is [-delta, delta]. With a small radius, few rows need their curvature reduced.
  static double reach(double delta) { return delta / 50; }

  static double flat_side(double z, double y, Index /*output*/) { return z > y ? 1 : -1; }

  static double envelope(double z, double y, double delta) {
    return delta / at_least(abs(z - y), delta);
  }

  static double null_margin(double mean) { return mean; }
};

}  // namespace vrs::VRS_ISA
