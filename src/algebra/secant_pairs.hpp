#pragma once

#include <functional>
#include <vector>

#include "base/buffer.hpp"

namespace vrs {

// Sums over the steps of a stochastic loop, where dx is the way from its snapshot, and dg the
// change that this makes to the drawn terms' gradient, times the weight of their draw.
struct Secants {
  double alignment = 0;  // sum <dg, dx>
  double variation = 0;  // sum |dg|^2
};

// The last changes s of a point and y of its gradient, oldest first, as L-BFGS keeps them.
class SecantPairs {
 public:
  struct Pair {
    Pair(const Vector &from, const Vector &from_gradient, Vector to, Vector to_gradient);

    Vector move, change;
    double bend;      // s.y
    Vector expected;  // the change that a first matrix foresaw, for callers that need it
  };

  explicit SecantPairs(Index most) : most_(most) {}

  // The pair's bend must be positive. The oldest makes room for it.
  void remember(Pair pair);
  void forget() { pairs_.clear(); }
  [[nodiscard]] const std::vector<Pair> &all() const { return pairs_; }

  // vector = B^-1 vector, where B is the BFGS update by these pairs of the matrix that `solve`
  // inverts in place (Nocedal, 1980).
  void solve(const std::function<void(Vector &)> &solve, Vector &vector) const;

 private:
  Index most_;
  std::vector<Pair> pairs_;
};

}  // namespace vrs
