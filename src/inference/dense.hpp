// The dense algebra of inference, on the fits' kernels.
#pragma once

#include <functional>

#include "algebra/outer_products.hpp"

namespace vrs {

// What every step of one call works with.
struct Machine {
  Context &context;
  const Kernels &kernels;
};

// Row-major, and 0 at first.
class Dense {
 public:
  Dense() = default;
  Dense(Index rows, Index cols)
      : rows_(rows), cols_(cols), values_(checked_product(rows, cols), 0) {}
  explicit Dense(const Triangle &symmetric);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  double *row(Index i) { return values_.data() + i * cols_; }
  [[nodiscard]] const double *row(Index i) const { return values_.data() + i * cols_; }
  Vector &values() { return values_; }
  [[nodiscard]] MatrixView view() const {
    return {rows_, cols_, nullptr, nullptr, values_.data(), cols_};
  }

 private:
  Index rows_ = 0;
  Index cols_ = 0;
  Vector values_;
};

// Replaces each row y by L^-1 y, where L is a Cholesky factor that has been mirrored.
void whiten_rows(const Machine &machine, const Triangle &factor, Dense &matrix);

// L^-1 M L^-T, for a symmetric M.
Dense whiten_both_sides(const Machine &machine, const Triangle &factor, Dense matrix);

// Hands A B^T to `take` in pieces, each part of a row: its entries (i, first .. first + count - 1).
// It allocates nothing after the first.
using TakeProducts = std::function<void(Index i, Index first, const double *values, Index count)>;
void multiply_transposed(const Kernels &kernels, const Dense &a, const Dense &b,
                         const TakeProducts &take);

// A weighted sum of outer products, over all ranks.
class OuterSum {
 public:
  // With `in_parts`, the ranks call next() together, and a vector is the sum of their parts.
  // `count` is about the number of vectors.
  OuterSum(const Machine &machine, Index side, Index count, bool in_parts = false);

  // The rows of a matrix, whose weights are not negative.
  void add(const MatrixView &rows, const double *weights, double sign);
  // Zeros, to be made into one more vector before the next call.
  double *next(double weight = 1);
  // Over this rank's rows so far.
  [[nodiscard]] double diagonal(Index j) const { return sum_.diagonal(j); }
  Triangle take();

  // Beside the Triangles.
  static double bytes_for(Index side);

 private:
  void flush();

  Context &context_;
  Index side_;
  bool in_parts_;
  GramSum sum_;
  Dense waiting_;
  Vector weights_;  // of those that wait
};

}  // namespace vrs
