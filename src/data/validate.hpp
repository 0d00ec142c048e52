// Checks of the caller's matrix that name the value, the place and the rule.
#pragma once

#include "data/dataset.hpp"

namespace vrs {

bool is_sparse(const vrs_matrix &matrix);
bool is_by_columns(const vrs_matrix &matrix);

// Checks the descriptor and its offsets, and views the caller's buffers as they lie: a matrix
// stored by columns is seen transposed. Offsets not yet 0-based and 64-bit go to `offsets`.
MatrixView view_as_stored(const vrs_matrix &matrix, Buffer<Index> &offsets);

// Fails at the first index out of range. Otherwise returns whether none falls within its row.
bool check_indices(const MatrixView &matrix, bool transposed);

// Fails at the first value that is not finite or is too large. Positions count from `base`.
void check_values(const MatrixView &matrix, int base);

}  // namespace vrs
