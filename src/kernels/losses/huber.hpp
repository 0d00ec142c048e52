// r^2 / 2 within delta of r = z - y = 0, and linear beyond.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Huber {
  static constexpr LossTraits kTraits = {"huber", LabelKind::kReal, Link::kIdentity, 1, true};

  static LossTerms at(Pack z, Pack y, double delta) {
    const Pack residual = z - y;
    const Pack clipped = at_most(at_least(residual, splat(-delta)), splat(delta));
    return {clipped * (residual - 0.5 * clipped), clipped,
            abs(residual) <= delta ? splat(1) : Pack{},
            at_most((delta - abs(clipped)) * (1 / reach(delta)), splat(1))};
  }

  static Slope slope(double z, double y, double delta) {
    return {at_most(at_least(z - y, -delta), delta), abs(z - y) <= delta ? 1.0 : 0.0};
  }

  // A dual value must stay within delta of 0. A short reach gives most rows their curvature as
  // room.
  static double reach(double delta) { return delta / 50; }
};

}  // namespace vrs::VRS_ISA
