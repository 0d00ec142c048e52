// log(1 + exp(-t z)) for t = -1 or +1.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Logistic {
  static constexpr const char *kName = "logistic";
  static constexpr LabelKind kLabels = LabelKind::kBinary;
  static constexpr Link kLink = Link::kLogit;
  static constexpr const char *kParameter = nullptr;
  static constexpr Curvature kCurvature = Curvature::kPositive;
  static constexpr double kCurvatureBound = 0.25;
  static constexpr Infimum kInfimum = Infimum::kApproached;
  static constexpr Coupling kCoupling = Coupling::kNone;
  static constexpr double kMarginUnit = 0;

  [[gnu::always_inline]] static LossTerms at(Pack z, Pack t, double /*parameter*/) {
    const Pack margin = t * z;
    const Pack e = exp(-abs(margin));
    const Pack likelier = 1.0 / (1.0 + e);
    const Pack rarer = e * likelier;
    const Pack second = likelier * rarer;
    return {at_least(-margin, Pack{}) + log1p_unit(e), -t * (margin > 0 ? rarer : likelier), second,
            second};
  }

  // With equal weights one logarithm serves a run of rows, through the product of their 1 + e.
  // Storing that product minus 1 preserves the digits of small losses.
  static LossSums evaluate(const LossBlock &block) {
    if (block.weights != nullptr || block.room != nullptr) return evaluate_block<Logistic>(block);
    constexpr Index kRun = 64 * kLanes;
    const Index whole = block.count - block.count % kLanes;
    const double scale = block.scale;
    Pack value{};
    Pack room{};
    for (Index begin = 0; begin < whole; begin += kRun) {
      const Index count = at_most(kRun, whole - begin);
      const double *margins = block.margins + begin;
      const double *targets = block.targets + begin;
      double *first = block.first + begin;
      double *second = block.second + begin;
      // A loop of its own, short enough for the processor to overlap several exponentials.
      for (Index i = 0; i < count; i += kLanes) store(second + i, exp(-abs(load(margins + i))));
      Pack excess{};
      for (Index i = 0; i < count; i += kLanes) {
        const Pack t = load(targets + i);
        const Pack margin = t * load(margins + i);
        const Pack e = load(second + i);
        const Pack likelier = 1.0 / (1.0 + e);
        const Pack rarer = e * likelier;
        excess = excess * (1.0 + e) + e;
        value += at_least(-margin, Pack{});
        room += likelier * rarer;
        store(first + i, t * -scale * (margin > 0 ? rarer : likelier));
        store(second + i, scale * (likelier * rarer));
      }
      value += log1p(excess);
    }
    const LossSums rest = evaluate_block<Logistic>(
        {block.count - whole, 1, block.margins + whole, block.targets + whole, nullptr, scale, 0,
         block.first + whole, block.second + whole, nullptr});
    return {scale * total(value) + rest.value, scale * total(room) + rest.room};
  }

  static Slope slope(double z, double t, double /*parameter*/) {
    const double e = exp(at_most(t * z, 500.0));
    const double wrong = 1 / (1 + e);
    return {-t * wrong, wrong * (e * wrong)};
  }

  // The Fenchel gap is a Kullback-Leibler divergence, which chi-squared bounds.
  static double reach(double /*parameter*/) { return 0.5; }

  static double flat_side(double /*z*/, double t, Index /*output*/) { return t; }

  static double null_margin(double mean) { return 2 * __builtin_atanh(mean); }
};

}  // namespace vrs::VRS_ISA
