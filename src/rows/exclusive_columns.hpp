// Finds the levels of a table's largest factor from the pattern of its non-zeros alone.
#pragma once

#include "base/buffer.hpp"
#include "base/context.hpp"
#include "kernels/matrix_view.hpp"

namespace vrs {

// A large set of columns of which no two share a row, rising. `counts` holds each column's
// non-zeros, and `neighbours` the latest column that comes just before it in some row, or -1.
Buffer<Index> find_exclusive_columns(Context &context, const MatrixView &matrix,
                                     const Buffer<Index> &counts, const Buffer<Index> &neighbours);

}  // namespace vrs
