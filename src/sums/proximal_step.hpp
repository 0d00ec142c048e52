#pragma once

#include "algebra/secant_pairs.hpp"
#include "sums/sampled_metric.hpp"

namespace vrs {

// More pairs save passes on ill-conditioned sums, and each costs two vectors.
inline constexpr Index kMostPairs = 20;

// The step that minimises g.d + d.Bd / 2 plus the penalty's terms at x + d, where B is the BFGS
// update of scaling * M by the pairs (Lee, Sun and Saunders, 2014).
void find_proximal_step(SumProblem &problem, const SampledMetric &metric, double scaling,
                        const SecantPairs &pairs, const Snapshot &at, Vector &step);

// The vectors that it needs.
inline constexpr Index kProximalVectors = 2 * kMostPairs + 16;

}  // namespace vrs
