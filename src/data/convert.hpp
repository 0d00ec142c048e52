// Conversions to the two forms that the kernels read: 0-based CSR and packed row-major.
#pragma once

#include "data/dataset.hpp"

namespace vrs {

// The indices must be in range.
MatrixStorage copy_sparse(const MatrixView &matrix);
MatrixStorage copy_dense(const MatrixView &matrix);

// `columns` views the transpose: its rows are the columns of the result. Its indices must be in
// range; `sorted` says that they also rise.
MatrixStorage transpose_sparse(const MatrixView &columns, bool sorted);
MatrixStorage transpose_dense(const MatrixView &columns);

// Sorts each row of CSR with finite values, and sums duplicates. Floats that must be summed
// become doubles, so that the sums lose nothing.
void sort_and_merge(MatrixStorage &storage);

}  // namespace vrs
