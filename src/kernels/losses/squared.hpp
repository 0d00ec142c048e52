// (z - y)^2 / 2.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Squared {
  static constexpr LossTraits kTraits = {"squared", LabelKind::kReal, Link::kIdentity, 1, true};

  static LossTerms at(Pack z, Pack y, double /*parameter*/) {
    const Pack residual = z - y;
    return {0.5 * residual * residual, residual, splat(1), splat(1)};
  }

  static Slope slope(double z, double y, double /*parameter*/) { return {z - y, 1}; }

  static double reach(double /*parameter*/) { return kInfinity; }
};

}  // namespace vrs::VRS_ISA
