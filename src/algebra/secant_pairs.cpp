#include "algebra/secant_pairs.hpp"

#include <array>

#include "algebra/vectors.hpp"

namespace vrs {

SecantPairs::Pair::Pair(const Vector &from, const Vector &from_gradient, Vector to,
                        Vector to_gradient)
    : move(std::move(to)), change(std::move(to_gradient)) {
  add_scaled(-1, from, move);
  add_scaled(-1, from_gradient, change);
  bend = dot(move, change);
}

void SecantPairs::remember(Pair pair) {
  if (length(pairs_) == most_) pairs_.erase(pairs_.begin());
  pairs_.push_back(std::move(pair));
}

void SecantPairs::solve(const std::function<void(Vector &)> &solve, Vector &vector) const {
  Vector shares(pairs_.size());
  for (Index k = length(pairs_) - 1; k >= 0; --k) {
    shares[k] = dot(pairs_[k].move, vector) / pairs_[k].bend;
    add_scaled(-shares[k], pairs_[k].change, vector);
  }
  solve(vector);
  for (Index k = 0; k < length(pairs_); ++k)
    add_scaled(shares[k] - dot(pairs_[k].change, vector) / pairs_[k].bend, pairs_[k].move, vector);
}

}  // namespace vrs
