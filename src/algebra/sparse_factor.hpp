#pragma once

#include "algebra/block_factor.hpp"
#include "algebra/cholesky.hpp"
#include "algebra/conjugate_gradient.hpp"
#include "algebra/elimination.hpp"

namespace vrs {

// The BlockFactor of a sparse matrix less the outer product of its columns' means. That product is
// dense, so the factor has the constant column instead, at a place that shows as empty.
//
// Every index has its place in an Elimination, whether it is a member or not. One that joins later
// gets a further place, in a dense border.
class SparseFactor : public BlockFactor {
 public:
  // The matrix is `apart`, with `diagonal`, less total * means means^T.
  struct Matrix {
    const SparseSymmetric &apart;
    const Vector &diagonal;
    const Vector &means;
    const double &total;
  };

  // The matrix's parts must outlive it. Their values may change, but not their pattern.
  SparseFactor(Context &context, const Kernels &kernels, Matrix matrix, Elimination elimination);

  static double bytes_for(const Elimination &elimination);
  [[nodiscard]] const Elimination &elimination() const { return order_; }

  [[nodiscard]] double diagonal(Index j) const override;
  void add_product(const Vector &vector, Vector &out) const override;
  [[nodiscard]] bool updates_pay(Index joining, Index leaving, Index size) const override;
  void factor(Buffer<Index> members) override;
  void join(Index member) override;
  void leave(Index place) override;
  void solve(Vector &values) const override;

 private:
  static constexpr Index kWidestBorder = 96;

  // A leading column's entries for the constant and the border.
  double *border(Index place) { return &borders_[place * (kWidestBorder + 1)]; }
  [[nodiscard]] const double *border(Index place) const {
    return &borders_[place * (kWidestBorder + 1)];
  }
  [[nodiscard]] Index border_width() const { return length(members_) - constant_; }
  void factor_leading(const Mask &present);
  void factor_tail(const Mask &present);
  void solve_forward(Vector &values) const;

  Context &context_;
  const Kernels &kernels_;
  Matrix matrix_;
  Elimination order_;
  Index constant_;  // its place
  Vector values_;   // for Elimination::rows
  Vector pivots_;   // of the leading columns; infinite at an empty place
  Vector borders_;
  Triangle tail_;  // with the constant and the border
  Vector work_;
};

}  // namespace vrs
