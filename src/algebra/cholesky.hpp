#pragma once

#include <functional>

#include "base/buffer.hpp"
#include "base/context.hpp"
#include "kernels/kernels.hpp"

namespace vrs {

// One triangle of a symmetric matrix, padded for the tiled kernels: (i, j) is stored for i <= j.
class Triangle {
 public:
  Triangle() = default;
  explicit Triangle(Index size)
      : size_(size), stride_(stride_for(size)), values_((size + kSpareRows) * stride_, 0) {}
  // Cleared on threads: the first touch of its pages can cost more than filling it does.
  Triangle(Index size, Context &context);

  // An odd number of cache lines, so that a column does not fall into a few cache sets.
  static Index stride_for(Index size) { return ((size + kTilePadding + 7) / 8 | 1) * 8; }
  static double bytes_for(Index size) {
    return 8.0 * static_cast<double>(size + kSpareRows) * static_cast<double>(stride_for(size));
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index stride() const { return stride_; }
  // Up to the size that it was made with. No entry moves.
  void set_size(Index size) { size_ = size; }
  double *row(Index i) { return values_.data() + i * stride_; }
  [[nodiscard]] const double *row(Index i) const { return values_.data() + i * stride_; }
  [[nodiscard]] double at(Index i, Index j) const { return row(std::min(i, j))[std::max(i, j)]; }
  void add(const Kernels &kernels, const Triangle &other);
  void clear() { std::fill(values_.begin(), values_.end(), 0); }
  // Fills in (j, i) as well.
  void mirror();
  void sum_over_ranks(Collective &collective);

 private:
  static constexpr Index kSpareRows = 6;

  Index size_ = 0;
  Index stride_ = 0;
  Vector values_;
};

// Finishes column k of a factor, which is matrix.row(k) from k on. It holds the Schur complement's
// column, and must be divided by the root of its pivot or replaced. False gives up.
using MendColumn = std::function<bool(Index k)>;

// Replaces `matrix` by its Cholesky factor, threaded and polling. A column whose pivot is not above
// its floor (null for 0) goes to `mend`. False if there is none, or it gave up.
bool factor_cholesky(Context &context, const Kernels &kernels, Triangle &matrix,
                     const double *floors = nullptr, const MendColumn &mend = nullptr);

// Finishes a column with the given pivot. An infinite one leaves its unknown at 0 in every solve.
void finish_column(Triangle &factor, Index k, double pivot);

// factor_cholesky(), with no pivot left below its floor, which is positive. Whatever the matrix,
// the factor is that of a definite one.
void factor_above(Context &context, const Kernels &kernels, Triangle &matrix, const Vector &floors);

inline void solve_cholesky(const Kernels &kernels, const Triangle &factor, double *vector) {
  kernels.solve_lower(factor.row(0), factor.size(), factor.stride(), vector);
  kernels.solve_transposed(factor.row(0), factor.size(), factor.stride(), vector);
}

}  // namespace vrs
