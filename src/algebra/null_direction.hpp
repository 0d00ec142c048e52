#pragma once

#include "base/buffer.hpp"

namespace vrs {

// A direction with few non-zeros.
struct Combination {
  Buffer<Index> coordinates;
  Vector weights;

  void add_to(double factor, Vector &x) const {
    for (Index e = 0; e < length(weights); ++e) x[coordinates[e]] += factor * weights[e];
  }
};

// A direction along which a Hessian is 0. It has 1 in `coordinate`, which solves leave at 0.
struct NullDirection {
  Index coordinate;
  Combination direction;
};

}  // namespace vrs
