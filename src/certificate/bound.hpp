// Bounds on F - F* at a snapshot, by one rule for all methods. docs/internals/certificate.md
// derives them.
//
// For any dual numbers alpha, with g = sum_i p_i alpha_i a_i and a_i row i with its constant,
//
//   F - F*  <=  sum_i p_i [loss_i + loss_i*(alpha_i) - alpha_i z_i]  +  [R(x) + R*(-g) + g.x].
//
// The slopes alpha = loss' make the rows' part 0. But R* is infinite unless g is 0 in every free
// coordinate, so the slopes are shifted, to alpha = loss' + u s, where s is the stretch (see
// LossKernels) of a move t of the coefficients. Within reach that costs the rows at most sum p u
// s^2.
#pragma once

#include "problem/problem.hpp"

namespace vrs {

// Where F* is 0 no relative gap is ever small, so a fit also ends once it is exact to rounding. The
// weaker the evidence for that, the harder the engines must first have tried to do better.
enum class Exactness {
  kNone,
  kIfAllEnginesStall,
  kIfStepsStall,
  kPlain,
};

struct Bound {
  double gap = kInfinity;
  double hope = kInfinity;  // roughly what a careful bound would give; infinite if unknown
  Exactness exactness = Exactness::kNone;
};

// The whole gap, for a dual point whose rows cost `row_gap` before the penalty's scaling s. By
// convexity the scaling adds at most (1 - s) times the loss's excess over its infimum. That is 0
// for a built-in loss; for a callback the loss's own size stands in.
inline double total_gap(const Snapshot &at, PenaltyGap penalty, double row_gap) {
  return std::max(penalty.value, 0.0) + row_gap + (1 - penalty.scaling) * std::abs(at.loss);
}

}  // namespace vrs
