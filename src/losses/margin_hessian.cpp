#include "losses/margin_hessian.hpp"

#include <cmath>

#include "algebra/vectors.hpp"

namespace vrs {

std::unique_ptr<MarginHessian> MarginHessian::detached(std::unique_ptr<MarginHessian> hessian) {
  hessian->own_bound_ = *hessian->bound_;
  hessian->bound_ = &hessian->own_bound_;
  return hessian;
}

std::unique_ptr<MarginHessian> MarginHessian::copy() const {
  return detached(std::make_unique<MarginHessian>(bound(), outputs_));
}

bool MarginHessian::is_near(const MarginHessian &earlier, double slack) const {
  const Vector &now = bound();
  const Vector &then = earlier.bound();
  const auto moved = [&](Index at) {
    return std::abs(now[at] - then[at]) > slack * then[at] ? 1.0 : 0.0;
  };
  return earlier.is_diagonal() == is_diagonal() && sum_over(length(now), moved) == 0;
}

void MarginHessian::multiply(Range rows, double *moves) const {
  stretch(rows, moves);
  const double *bounds = bound().data() + rows.begin * outputs_;
  const Index count = (rows.end - rows.begin) * outputs_;
  for (Index at = 0; at < count; ++at) moves[at] *= bounds[at];
}

void MarginHessian::multiply_centred(Vector &moves) const {
  const Vector &bounds = bound();
  const double total = sum_of(bounds);
  const double mean = total > 0 ? dot(bounds, moves) / total : 0;
  for (Index i = 0; i < length(moves); ++i) moves[i] = bounds[i] * (moves[i] - mean);
}

double MarginHessian::along(Range rows, const double *moves, Vector &scratch) const {
  const Index count = (rows.end - rows.begin) * outputs_;
  const double *bounds = bound().data() + rows.begin * outputs_;
  if (!is_diagonal()) {
    scratch.assign(moves, moves + count);
    stretch(rows, scratch.data());
    moves = scratch.data();
  }
  return sum_over(count, [=](Index at) { return bounds[at] * square(moves[at]); });
}

double MarginHessian::along(const Vector &moves) const {
  Vector scratch;
  return along(all_rows(), moves.data(), scratch);
}

MarginHessian::Balance MarginHessian::balance(RowPasses & /*passes*/, Vector gradient,
                                              double total) const {
  const double move = -gradient[0] / total;
  return {Vector(1, move), std::abs(gradient[0]), std::abs(move)};
}

// The scaling is a shift whose stretch is -s loss' / b.
MarginHessian::Scaling MarginHessian::scaling(const Vector &slopes) const {
  double steepest = 0;
  const double cost = sum_over(length(slopes), [&, bounds = bound().data()](Index i) {
    const double ratio = std::abs(slopes[i]) / (bounds[i] + std::numeric_limits<double>::min());
    steepest = std::max(steepest, ratio);
    return ratio * std::abs(slopes[i]);
  });
  return {cost, steepest};
}

}  // namespace vrs
