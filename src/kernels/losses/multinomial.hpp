// logsumexp(z) - z_y, where the target y is the position of the class.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Multinomial {
  static constexpr LossTraits kTraits = {"multinomial", LabelKind::kClasses, Link::kSoftmax, 0.5,
                                         false};

  // One row a lane. The leading class is kept out of the sum, so that a confident row's small loss
  // and gradient keep their digits.
  static LossSums evaluate(const LossBlock &block) {
    const Index classes = block.outputs;
    Pack value{};
    for (Index i = 0; i < block.count; i += kLanes) {
      const Index lanes = at_most(kLanes, block.count - i);
      const auto read = [&](const double *from, Index width, Index k) {
        Pack values{};
        for (Index l = 0; l < kLanes; ++l)
          values[l] = from[(i + at_most(l, lanes - 1)) * width + k];
        return values;
      };
      const auto write = [&](double *to, Index k, Pack values) {
        for (Index l = 0; l < lanes; ++l) to[(i + l) * classes + k] = values[l];
      };
      Pack weight = (block.weights != nullptr ? read(block.weights, 1, 0) : splat(1)) * block.scale;
      for (Index l = lanes; l < kLanes; ++l) weight[l] = 0;
      const Pack target = read(block.targets, 1, 0);

      Pack top = splat(-kInfinity);
      Pack leader{};
      Pack own{};
      for (Index k = 0; k < classes; ++k) {
        const Pack z = read(block.margins, classes, k);
        const Pack position = splat(static_cast<double>(k));
        leader = z > top ? position : leader;
        top = at_least(top, z);
        own = target == position ? z : own;
      }
      Pack rest{};
      for (Index k = 0; k < classes; ++k) {
        const Pack e = exp(read(block.margins, classes, k) - top);
        rest += leader == static_cast<double>(k) ? Pack{} : e;
        write(block.second, k, e);
      }
      const Pack normaliser = 1.0 / (1.0 + rest);
      for (Index k = 0; k < classes; ++k) {
        const Pack p = read(block.second, classes, k) * normaliser;
        const Pack own_slope = leader == target ? -rest * normaliser : p - 1.0;
        write(block.second, k, p);
        write(block.first, k, weight * (target == static_cast<double>(k) ? own_slope : p));
      }
      value += weight * ((top - own) + (rest < 1 ? log1p_unit(rest) : log(1.0 + rest)));
    }
    return {total(value), 0};
  }

  // With u = diag(p) - p p^T, and for each entry of t.
  static double reach(double /*parameter*/) { return 0.25; }
};

}  // namespace vrs::VRS_ISA
