#pragma once

#include <optional>

#include "base/buffer.hpp"
#include "base/context.hpp"

namespace vrs {

// Whether a matrix of so many entries, over all ranks, is small enough for the function below.
bool cone_is_affordable(Context &context, double entries);

// A direction d with b.d >= 0 for every row b of a dense matrix and of `limits`, and b.d > 0 for
// some row of the matrix; empty if there is none. Nothing if rounding leaves that open. Each rank
// passes its own rows, and the same limits.
std::optional<Vector> find_cone_direction(Context &context, Vector rows, const Vector &limits,
                                          Index width);

}  // namespace vrs
