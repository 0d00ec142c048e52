#pragma once

#include "algebra/block_factor.hpp"
#include "algebra/cholesky.hpp"

namespace vrs {

// The BlockFactor of a dense matrix.
class GrowingFactor : public BlockFactor {
 public:
  GrowingFactor(Context &context, const Kernels &kernels) : context_(context), kernels_(kernels) {}

  // It is mirrored, and must outlive its use. The members' entries must be those of the last.
  void use(const Triangle &matrix) { matrix_ = &matrix; }

  [[nodiscard]] double diagonal(Index j) const override { return matrix_->row(j)[j]; }
  void add_product(const Vector &vector, Vector &out) const override;
  [[nodiscard]] bool updates_pay(Index joining, Index leaving, Index size) const override;
  void factor(Buffer<Index> members) override;
  void join(Index member) override;
  void leave(Index place) override;
  void solve(Vector &values) const override;

 private:
  void make_room(Index size);

  Context &context_;
  const Kernels &kernels_;
  const Triangle *matrix_ = nullptr;
  Triangle factor_;
  Index capacity_ = 0;
  Vector scratch_;
};

}  // namespace vrs
