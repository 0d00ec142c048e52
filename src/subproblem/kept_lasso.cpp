#include "subproblem/kept_lasso.hpp"

namespace vrs {

Vector KeptLasso::step(const Penalty &penalty, const Vector &x, Vector slope) {
  if (!secants_.all().empty()) {
    Vector move = corrected_step(penalty, x, slope);
    if (dot(move, slope) + penalty.terms_change(x, move) < 0) return move;
    secants_.forget();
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
  const std::vector<SecantPairs::Pair> &pairs = secants_.all();
  Vector shares(pairs.size());
  Vector move(size, 0);
  for (Index k = length(pairs) - 1; k >= 0; --k) {
    const SecantPairs::Pair &secant = pairs[k];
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
  for (Index k = 0; k < length(pairs); ++k)
    add_scaled(shares[k] - dot(pairs[k].change, move) / pairs[k].bend, pairs[k].move, move);
  const Face end(penalty, point, nullptr);
  for (Index j = 0; j < size; ++j) move[j] = end.project(j, x[j] + move[j]) - x[j];
  return move;
}

void KeptLasso::learn(SecantPairs::Pair pair) {
  pair.expected.assign(pair.move.size(), 0);
  hessian_.add_product(pair.move, pair.expected);
  if (is_plausible(pair.bend, dot(pair.expected, pair.move))) secants_.remember(std::move(pair));
}

void KeptLasso::learn_from(const Vector &x, const Vector &slope) {
  if (!last_point_.empty()) learn({last_point_, last_slope_, x, slope});
  last_point_ = x;
  last_slope_ = slope;
}

void KeptLasso::forget() {
  secants_.forget();
  last_point_.clear();
}

}  // namespace vrs
