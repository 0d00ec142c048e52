// logsumexp(z) - z_y, where the target y is the position of the class. With P the probabilities,
// its Hessian is diag(P) - P P^T, and `second` holds p_i P.
#pragma once

#include "kernels/isa/loss_block.hpp"

namespace vrs::VRS_ISA {

struct Multinomial {
  static constexpr const char *kName = "multinomial";
  static constexpr LabelKind kLabels = LabelKind::kClasses;
  static constexpr Link kLink = Link::kSoftmax;
  static constexpr const char *kParameter = nullptr;
  static constexpr Curvature kCurvature = Curvature::kPositive;
  static constexpr double kCurvatureBound = 0.5;
  static constexpr Infimum kInfimum = Infimum::kApproached;
  static constexpr Coupling kCoupling = Coupling::kSoftmax;
  static constexpr double kMarginUnit = 0;

  // The likeliest class is kept out of each sum, so that a confident row's small loss and gradient
  // keep their digits.
  static LossSums evaluate(const LossBlock &block) {
    constexpr Index kRun = 4 * kLanes;  // rows whose exponentials and logarithms are taken together
    const Index classes = block.outputs;
    Pack value{};
    for (Index begin = 0; begin < block.count; begin += kRun) {
      const Index count = at_most(kRun, block.count - begin);
      const double *margins = block.margins + begin * classes;
      double *second = block.second + begin * classes;
      Index leaders[kRun];
      for (Index i = 0; i < count; ++i) {
        const double *z = margins + i * classes;
        leaders[i] = leader_of(z, classes);
        const double top = z[leaders[i]];
        for_output_runs(classes, [&](auto zero, Index k) {
          store(second + i * classes + k, read_as<decltype(zero)>(z + k) - top);
        });
        second[i * classes + leaders[i]] = -kInfinity;
      }
      exponentiate(second, count * classes);

      double weights[kRun] = {};
      double rests[kRun] = {};
      double lags[kRun] = {};
      for (Index i = 0; i < count; ++i) {
        const double *z = margins + i * classes;
        double *p = second + i * classes;
        double *slopes = block.first + (begin + i) * classes;
        const auto own = static_cast<Index>(block.targets[begin + i]);
        weights[i] = block.scale * (block.weights != nullptr ? block.weights[begin + i] : 1);
        if (weights[i] == 0) {  // a dropped row must not matter even where its margins overflow
          for (Index k = 0; k < classes; ++k) slopes[k] = p[k] = 0;
          continue;
        }
        rests[i] = sum_of(p, classes);
        lags[i] = z[leaders[i]] - z[own];
        const double share = weights[i] / (1 + rests[i]);
        for_output_runs(classes, [&](auto zero, Index k) {
          const auto run = read_as<decltype(zero)>(p + k) * share;
          store(p + k, run);
          store(slopes + k, run);
        });
        slopes[leaders[i]] = p[leaders[i]] = share;
        slopes[own] = own == leaders[i] ? -rests[i] * share : p[own] - weights[i];
      }
      for (Index i = 0; i < count; i += kLanes) {
        value += load(weights + i) * (load(lags + i) + log1p(load(rests + i)));
      }
    }
    return {total(value), 0};
  }

  // Centres a change of the margins on its mean under P. Changes are taken relative to the
  // likeliest class's, which cancellation would otherwise lose where its P is near 1.
  static void couple(const double *second, Index count, Index classes, double *moves) {
    for (Index i = 0; i < count; ++i, second += classes, moves += classes) {
      const double origin = moves[leader_of(second, classes)];
      Pack packed{};
      double mean = 0;
      Index k = 0;
      for (; k + kLanes <= classes; k += kLanes)
        packed += load(second + k) * (load(moves + k) - origin);
      for (; k < classes; ++k) mean += second[k] * (moves[k] - origin);
      const double weight = sum_of(second, classes);
      mean = weight > 0 ? (mean + total(packed)) / weight : 0;
      for_output_runs(classes, [&](auto zero, Index at) {
        store(moves + at, (read_as<decltype(zero)>(moves + at) - origin) - mean);
      });
    }
  }

  static void diagonal(const double *second, Index count, Index classes, double *out) {
    for (Index i = 0; i < count; ++i, second += classes, out += classes) {
      const Index leader = leader_of(second, classes);
      const double rest =
          sum_of(second, leader) + sum_of(second + leader + 1, classes - leader - 1);
      const double weight = rest + second[leader];
      const double inverse = weight > 0 ? 1 / weight : 0;
      for (Index k = 0; k < classes; ++k) out[k] = second[k] * (1 - second[k] * inverse);
      out[leader] = second[leader] * rest * inverse;
    }
  }

  // The Fenchel gap is the Kullback-Leibler divergence of P (1 + s) from P, and
  // (1 + s) log(1 + s) - s is at most s^2 / (2 + 2 s / 3).
  static double reach(double /*parameter*/) { return 0.5; }

  static double flat_side(double /*z*/, double target, Index output) {
    return static_cast<double>(output) == target ? 0 : -1;
  }

  static double null_margin(double share) { return __builtin_log(share); }

  static Index leader_of(const double *values, Index count) {
    Index leader = 0;
    double top = values[0];
    for (Index k = 1; k < count; ++k) {
      leader = values[k] > top ? k : leader;
      top = at_least(top, values[k]);
    }
    return leader;
  }
};

}  // namespace vrs::VRS_ISA
