// An estimate of a finite sum's excess that takes a sample of its terms, and no products with its
// whole Hessian H.
//
// For any M <= H, and r the smallest subgradient, the quadratic model at x can fall by no more than
// r.M^-1 r / 2. The Hessians of m of the n convex terms, summed and divided by n, are such an M.
// The estimate is twice that fall, which also covers a loss that flattens like an exponential.
#pragma once

#include "sums/sum_problem.hpp"

namespace vrs {

// M is never taken below the sample's mean over this. By Markov's inequality, a mean overstates a
// curvature so much at most once in as many draws, and only if a few terms hold nearly all of it.
// A higher number makes large sums run on for longer.
inline constexpr double kSampleDistrust = 16;

// The sample grows until the estimate is within `target`, or plainly will not be. Infinite if the
// sum is too wide for a whole Hessian, or memory is short.
double sampled_gap(SumProblem &problem, const Snapshot &at, double target);

}  // namespace vrs
