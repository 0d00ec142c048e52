// max(0, 1 - t z)^2 for t = -1 or +1.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct SquaredHinge {
  static constexpr const char *kName = "squared_hinge";
  static constexpr LabelKind kLabels = LabelKind::kBinary;
  static constexpr Link kLink = Link::kIdentity;
  static constexpr const char *kParameter = nullptr;
  static constexpr Curvature kCurvature = Curvature::kVanishing;
  static constexpr double kCurvatureBound = 2;
  static constexpr Infimum kInfimum = Infimum::kAttained;
  static constexpr Coupling kCoupling = Coupling::kNone;
  static constexpr double kMarginUnit = 1;

  static constexpr double kReach = 0.02;  // small, so that few rows need their curvature reduced

  static LossTerms at(Pack z, Pack t, double /*parameter*/) {
    const Pack slack = at_least(1.0 - t * z, Pack{});
    return {slack * slack, -2.0 * t * slack, slack > 0 ? splat(2) : Pack{},
            at_most(slack * (2 / kReach), splat(2))};
  }

  static LossSums evaluate(const LossBlock &block) { return evaluate_block<SquaredHinge>(block); }

  static Slope slope(double z, double t, double /*parameter*/) {
    const double slack = at_least(1 - t * z, 0.0);
    return {-2 * t * slack, slack > 0 ? 2.0 : 0.0};
  }

  // Dual feasibility: the correction may not change the sign of a dual of size 2 * slack.
  static double reach(double /*parameter*/) { return kReach; }

  static double flat_side(double /*z*/, double t, Index /*output*/) { return t; }

  static double envelope(double /*z*/, double /*t*/, double /*parameter*/) { return 2; }

  static double null_margin(double mean) { return mean; }
};

}  // namespace vrs::VRS_ISA
