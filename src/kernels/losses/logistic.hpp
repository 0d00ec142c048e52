// log(1 + exp(-t z)) for t = -1 or +1.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Logistic {
  static constexpr LossTraits kTraits = {"logistic", LabelKind::kBinary, Link::kLogit, 0.25, false};

  [[gnu::always_inline]] static LossTerms at(Pack z, Pack t, double /*parameter*/) {
    const Pack margin = t * z;
    const Pack e = exp(-abs(margin));
    const Pack likelier = 1.0 / (1.0 + e);
    const Pack rarer = e * likelier;
    const Pack second = likelier * rarer;
    return {at_least(-margin, Pack{}) + log1p_unit(e), -t * (margin > 0 ? rarer : likelier), second,
            second};
  }

  static Slope slope(double z, double t, double /*parameter*/) {
    const double e = exp(at_most(t * z, 500.0));
    const double wrong = 1 / (1 + e);
    return {-t * wrong, wrong * (e * wrong)};
  }

  // The Fenchel gap is a Kullback-Leibler divergence, which chi-squared bounds.
  static double reach(double /*parameter*/) { return 0.5; }
};

}  // namespace vrs::VRS_ISA
