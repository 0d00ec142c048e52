#pragma once

#include "algebra/cholesky.hpp"

namespace vrs {

// The Cholesky factor of a matrix's block on some of its indices, the members. One joins or leaves
// for the square of their number, where a new factor costs the cube (Golub and Van Loan, 6.5). The
// block may be singular, so its diagonal is raised by a little more than its rounding error.
class GrowingFactor {
 public:
  GrowingFactor(Context &context, const Kernels &kernels) : context_(context), kernels_(kernels) {}

  // By place in the factor; -1 where one has left.
  [[nodiscard]] const Buffer<Index> &members() const { return members_; }

  // `matrix` is mirrored. The later a member stands, the cheaper it leaves.
  void factor(const Triangle &matrix, Buffer<Index> members);
  // It may move the members to other places.
  void join(const Triangle &matrix, Index member);
  void leave(Index place);
  void clear() { members_.clear(); }

  // By place. It leaves the entries of empty places as they are.
  void solve(Vector &values) const;

 private:
  void make_room(Index size);

  Context &context_;
  const Kernels &kernels_;
  Triangle factor_;
  Index capacity_ = 0;
  Buffer<Index> members_;
  Vector scratch_;
};

}  // namespace vrs
