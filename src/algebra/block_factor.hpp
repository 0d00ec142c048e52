#pragma once

#include <cmath>

#include "base/buffer.hpp"

namespace vrs {

// A symmetric matrix, with the Cholesky factor of its block on some of its indices, the members.
// One joins or leaves for about the cost of a solve (Golub and Van Loan, 6.5). The block may be
// singular, so its diagonal is raised by a little more than its rounding error.
class BlockFactor {
 public:
  static constexpr double kRaisedShare = 1e-11;  // a hundred times the error of a pivot

  BlockFactor() = default;
  BlockFactor(const BlockFactor &) = delete;
  BlockFactor &operator=(const BlockFactor &) = delete;
  virtual ~BlockFactor() = default;

  [[nodiscard]] virtual double diagonal(Index j) const = 0;
  // out += the whole matrix times `vector`
  virtual void add_product(const Vector &vector, Vector &out) const = 0;

  // By place in the factor; -1 at an empty place.
  [[nodiscard]] const Buffer<Index> &members() const { return members_; }
  // After the matrix has changed.
  void clear() { members_.clear(); }

  // Whether so many changes cost less than a new factor, for a block of this size.
  [[nodiscard]] virtual bool updates_pay(Index joining, Index leaving, Index size) const = 0;
  // Those that are likeliest to stay should come first.
  virtual void factor(Buffer<Index> members) = 0;
  // It may move the members to other places.
  virtual void join(Index member) = 0;
  // It may drop empty places from the end.
  virtual void leave(Index place) = 0;
  // By place. Empty places must hold 0.
  virtual void solve(Vector &values) const = 0;

 protected:
  Buffer<Index> members_;
};

// The rotation that folds a lost row of a factor into a kept one, where they begin with these.
class Rotation {
 public:
  Rotation(double kept, double lost) {
    const double inverse = 1 / std::sqrt(kept * kept + lost * lost);
    cosine_ = kept * inverse;
    sine_ = lost * inverse;
  }

  void operator()(double &kept, double &lost) const {
    const double was = kept;
    kept = cosine_ * was + sine_ * lost;
    lost = cosine_ * lost - sine_ * was;
  }
  void operator()(double *kept, double *lost, Index count) const {
    const Rotation own = *this;  // which no store can change
    for (Index k = 0; k < count; ++k) own(kept[k], lost[k]);
  }

 private:
  double cosine_;
  double sine_;
};

}  // namespace vrs
