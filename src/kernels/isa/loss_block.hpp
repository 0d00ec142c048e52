// Turns a loss's formulas into its kernels. A loss is a struct with the members that kernels_of()
// reads, in a file of its own under kernels/losses, and one line in table.cpp.
#pragma once

#include "kernels/isa/simd.hpp"
#include "kernels/kernels.hpp"

namespace vrs::VRS_ISA {

struct LossTerms {
  Pack value;
  Pack first;
  Pack second;
  Pack room;  // the curvature u in the dual correction; see LossKernels::reach
};

template <class Loss>
LossSums evaluate_block(const LossBlock &given) {
  const LossBlock block = given;
  Pack value{};
  Pack room{};
  const auto evaluate = [&](auto read, auto write) __attribute__((always_inline)) {
    const Pack weight =
        (block.weights != nullptr ? read(block.weights) : read(nullptr)) * block.scale;
    // A dropped row must not matter even where its loss would overflow, or its label is outside the
    // domain.
    const Pack margin = weight > 0 ? read(block.margins) : Pack{};
    const Pack target = weight > 0 ? read(block.targets) : splat(1);
    const LossTerms terms = Loss::at(margin, target, block.parameter);
    value += weight * terms.value;
    room += weight * terms.room;
    write(block.first, weight * terms.first);
    write(block.second, weight * terms.second);
    if (block.room != nullptr) write(block.room, weight * terms.room);
  };
  Index i = 0;
  for (; i + kLanes <= block.count; i += kLanes) {
    evaluate([i](const double *from) { return from != nullptr ? load(from + i) : splat(1); },
             [i](double *to, Pack values) { store(to + i, values); });
  }
  if (const Index left = block.count - i; left > 0) {
    evaluate(
        [=](const double *from) {
          Pack values{};
          for (Index k = 0; k < left; ++k) values[k] = from != nullptr ? from[i + k] : 1;
          return values;
        },
        [=](double *to, Pack values) {
          for (Index k = 0; k < left; ++k) to[i + k] = values[k];
        });
  }
  return {total(value), total(room)};
}

template <class Loss>
constexpr LossKernels kernels_of() {
  LossKernels kernels{};
  kernels.traits = {Loss::kName,      Loss::kLabels,    Loss::kLink,
                    Loss::kParameter, Loss::kCurvature, Loss::kCurvatureBound,
                    Loss::kInfimum,   Loss::kCoupling,  Loss::kMarginUnit};
  kernels.reach = Loss::reach;
  kernels.flat_side = Loss::flat_side;
  kernels.null_margin = Loss::null_margin;
  if constexpr (Loss::kParameter != nullptr) kernels.labels_under = Loss::labels_under;
  if constexpr (Loss::kCoupling != Coupling::kRiskSets) kernels.evaluate = Loss::evaluate;
  if constexpr (Loss::kCoupling == Coupling::kNone) kernels.slope = Loss::slope;
  if constexpr (Loss::kCoupling == Coupling::kSoftmax) {
    kernels.couple = Loss::couple;
    kernels.diagonal = Loss::diagonal;
  }
  if constexpr (Loss::kCurvature == Curvature::kVanishing) kernels.envelope = Loss::envelope;
  return kernels;
}

}  // namespace vrs::VRS_ISA
