// max(0, 1 - t z)^2 for t = -1 or +1.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct SquaredHinge {
  static constexpr LossTraits kTraits = {"squared_hinge", LabelKind::kBinary, Link::kIdentity, 2,
                                         true};

  static constexpr double kReach = 0.02;  // short, so that most rows have their curvature as room

  static LossTerms at(Pack z, Pack t, double /*parameter*/) {
    const Pack slack = at_least(1.0 - t * z, Pack{});
    return {slack * slack, -2.0 * t * slack, slack > 0 ? splat(2) : Pack{},
            at_most(slack * (2 / kReach), splat(2))};
  }

  static Slope slope(double z, double t, double /*parameter*/) {
    const double slack = at_least(1 - t * z, 0.0);
    return {-2 * t * slack, slack > 0 ? 2.0 : 0.0};
  }

  // A dual value of size 2 * slack must keep its sign.
  static double reach(double /*parameter*/) { return kReach; }
};

}  // namespace vrs::VRS_ISA
