// Cox's partial likelihood. Its terms span rows, so losses/cox/risk_shares.hpp has its arithmetic.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Cox {
  static constexpr const char *kName = "cox";
  static constexpr LabelKind kLabels = LabelKind::kTime;
  static constexpr Link kLink = Link::kLog;
  static constexpr const char *kParameter = "ties";
  static constexpr Curvature kCurvature = Curvature::kPositive;
  static constexpr double kCurvatureBound = kInfinity;
  static constexpr Infimum kInfimum = Infimum::kApproached;
  static constexpr Coupling kCoupling = Coupling::kRiskSets;
  static constexpr double kMarginUnit = 1;

  static LabelKind labels_under(double /*ties*/) { return kLabels; }

  // Each risk set is a softmax, so the multinomial loss's radius holds.
  static double reach(double /*ties*/) { return 0.5; }

  // The loss flattens only in differences of margins, so no single row has a flat side.
  static double flat_side(double /*z*/, double /*time*/, Index /*output*/) { return 0; }

  static double null_margin(double /*mean*/) { return 0; }
};

}  // namespace vrs::VRS_ISA
