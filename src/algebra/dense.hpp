// Dense rectangular matrices, and the little algebra that is done on them.
#pragma once

#include <functional>

#include "algebra/cholesky.hpp"

namespace vrs {

// Row-major, and 0 at first.
class Dense {
 public:
  Dense() = default;
  Dense(Index rows, Index cols)
      : rows_(rows), cols_(cols), values_(checked_product(rows, cols), 0) {}

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  double *row(Index i) { return values_.data() + i * cols_; }
  [[nodiscard]] const double *row(Index i) const { return values_.data() + i * cols_; }
  void scale_row(Index i, double factor) {
    for (Index j = 0; j < cols_; ++j) row(i)[j] *= factor;
  }
  [[nodiscard]] MatrixView view() const {
    return {rows_, cols_, nullptr, nullptr, values_.data(), cols_};
  }

 private:
  Index rows_ = 0;
  Index cols_ = 0;
  Vector values_;
};

// Replaces each row y by L^-1 y, where L is a Cholesky factor that has been mirrored.
void whiten_rows(Context &context, const Kernels &kernels, const Triangle &factor, Dense &matrix);

// Replaces a symmetric M by L^-1 M L^-T.
void whiten_both_sides(Context &context, const Kernels &kernels, const Triangle &factor,
                       Dense &matrix);

// Hands A B^T to `take` in pieces, each part of a row: its entries (i, first .. first + count - 1).
// It allocates nothing after the first.
using TakeProducts = std::function<void(Index i, Index first, const double *values, Index count)>;
void multiply_transposed(const Kernels &kernels, const Dense &a, const Dense &b,
                         const TakeProducts &take);

// Makes independent rows orthonormal, by modified Gram-Schmidt.
void orthonormalise_rows(Context &context, const Kernels &kernels, Dense &matrix);

// Takes from `vector` its projection onto the first `count` rows of `basis`, which are orthonormal.
void remove_span(const Kernels &kernels, const Dense &basis, Index count, double *vector);

}  // namespace vrs
