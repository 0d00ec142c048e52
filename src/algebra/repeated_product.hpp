#pragma once

#include <optional>

#include "algebra/sliced_lines.hpp"
#include "base/context.hpp"
#include "kernels/kernels.hpp"

namespace vrs {

// Products of one sparse matrix with many vectors. Once they have cost as much as slicing it does,
// it is sliced, which nearly halves their time.
class RepeatedProduct {
 public:
  RepeatedProduct(Context &context, const Kernels &kernels)
      : context_(context), kernels_(kernels) {}

  // For when the matrix has changed.
  void forget();

  // out = A x and out = A^T x. The matrix has doubles and 32-bit indices from 0.
  void multiply(const MatrixView &matrix, const Vector &x, Vector &out);
  void multiply_transposed(const MatrixView &matrix, const Vector &x, Vector &out);

 private:
  struct Side {
    Index uses = 0;
    std::optional<Reservation> memory;
    std::vector<SlicedLines> blocks;
  };

  template <class Slice>
  bool is_sliced(const MatrixView &matrix, Side &side, const Slice &slice);

  Context &context_;
  const Kernels &kernels_;
  Side rows_, columns_;
};

}  // namespace vrs
