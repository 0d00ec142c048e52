#pragma once

#include "certificate/bound.hpp"

namespace vrs {

// For a callback, whose conjugate is unknown: what newton_bound() would give if the loss were
// quadratic. It costs a pass for each iteration of conjugate gradients, unless sampled_gap()
// settles it first. `scale` is the size of the largest coordinate that the fit has had.
Bound estimate_gap(Problem &problem, const Snapshot &at, double target, bool thorough,
                   const Operator &metric, double scale);

}  // namespace vrs
