#include "methods/shared/kept_lasso.hpp"

namespace vrs {

Vector KeptLasso::step(const Penalty &penalty, const Vector &x, Vector slope) {
  if (!secants_.empty()) {
    Vector move = corrected_step(penalty, x, slope);
    if (dot(move, slope) + penalty.terms_change(x, move) < 0) return move;
    secants_.clear();
  }
  return plain_step(penalty, x, std::move(slope));
}

Vector KeptLasso::plain_step(const Penalty &penalty, const Vector &x, Vector slope) {
  Vector point = x;
  minimise_by_faces(context_, hessian_, penalty, std::move(slope), point);
  add_scaled(-1, x, point);
  return point;
}

// The two loops of L-BFGS. The first gives a point, along the secants' moves, whose gradient is
// known without a pass. The model is taken about that point, so that it sees the right edges.
Vector KeptLasso::corrected_step(const Penalty &penalty, const Vector &x, Vector slope) {
  const Index size = length(x);
  const Face start(penalty, x, nullptr);
  Vector foreseen = slope;
  Vector shares(secants_.size());
  Vector move(size, 0);
  for (Index k = length(secants_) - 1; k >= 0; --k) {
    const Secant &secant = secants_[k];
    shares[k] = -sum_over(size, [&](Index j) {
      return start.held(j) ? 0 : secant.move[j] * (foreseen[j] + start.slope(j));
    }) / secant.bend;
    add_scaled(shares[k], secant.change, foreseen);
    add_scaled(shares[k], secant.change, slope);
    add_scaled(-shares[k], secant.expected, slope);
    add_scaled(-shares[k], secant.move, move);
  }
  Vector point = x;
  minimise_by_faces(context_, hessian_, penalty, std::move(slope), point);
  for (Index j = 0; j < size; ++j) move[j] += point[j] - x[j];
  for (Index k = 0; k < length(secants_); ++k)
    add_scaled(shares[k] - dot(secants_[k].change, move) / secants_[k].bend, secants_[k].move,
               move);
  const Face end(penalty, point, nullptr);
  for (Index j = 0; j < size; ++j) move[j] = end.project(j, x[j] + move[j]) - x[j];
  return move;
}

void KeptLasso::learn(Vector move, Vector change) {
  constexpr Index kMostSecants = 12;  // older ones are of other penalties' Hessians
  Vector expected(move.size(), 0);
  hessian_.add_product(move, expected);
  const double bend = dot(change, move);
  if (!is_plausible(bend, dot(expected, move))) return;
  if (length(secants_) == kMostSecants) secants_.erase(secants_.begin());
  secants_.push_back({std::move(move), std::move(change), std::move(expected), bend});
}

void KeptLasso::learn_from(const Vector &x, const Vector &slope) {
  Vector move = std::exchange(last_point_, x);
  Vector change = std::exchange(last_slope_, slope);
  if (move.empty()) return;
  add_scaled(-1, x, move);
  add_scaled(-1, slope, change);
  learn(std::move(move), std::move(change));
}

void KeptLasso::forget() {
  secants_.clear();
  last_point_.clear();
}

}  // namespace vrs
