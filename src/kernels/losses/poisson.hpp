// exp(z) - y z + y log y - y: half the deviance.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Poisson {
  static constexpr LossTraits kTraits = {"poisson", LabelKind::kCount, Link::kLog, kInfinity,
                                         false};

  // As y (exp(u) - 1 - u) with u = z - log y, which does not cancel near a perfect fit.
  [[gnu::always_inline]] static LossTerms at(Pack z, Pack y, double /*parameter*/) {
    const Pack mean = exp(z);
    const Pack u = z - log(at_least(y, splat(1e-300)));
    const Pack value = abs(u) < 0.35 ? y * exp_remainder(u) : mean - y * (1.0 + u);
    return {value, mean - y, mean, mean};
  }

  static Slope slope(double z, double y, double /*parameter*/) {
    const double mean = exp(z);
    return {mean - y, mean};
  }

  // The Fenchel gap is a Kullback-Leibler divergence, which chi-squared bounds.
  static double reach(double /*parameter*/) { return 0.5; }
};

}  // namespace vrs::VRS_ISA
