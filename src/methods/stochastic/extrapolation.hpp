#pragma once

#include <array>

#include "problem/problem.hpp"

namespace vrs {

// Anderson's acceleration, which costs no pass. The last few moves s between snapshots, and the
// changes y that they made to the gradient, give a quadratic model of F on the span of the moves.
// Its minimum is at x + S a, where (S^T Y) a = -S^T g.
class Extrapolation {
 public:
  explicit Extrapolation(Problem &problem);

  static double bytes_for(double dimension) { return 8 * (2 * kDepth + 1) * dimension; }

  void remember(const Snapshot &from, const Snapshot &to);
  void forget() { count_ = 0; }
  // The model's minimum, or at.x if no move is remembered. It keeps to the penalty's face.
  const Vector &ahead_of(const Snapshot &at);

 private:
  static constexpr int kDepth = 6;

  const Problem &problem_;
  Reservation memory_;
  std::array<Vector, kDepth> moves_, changes_;                 // newest first
  std::array<std::array<double, kDepth>, kDepth> products_{};  // [i][j] = <s_i, y_j> for j <= i
  int count_ = 0;
  Vector point_;
};

}  // namespace vrs
