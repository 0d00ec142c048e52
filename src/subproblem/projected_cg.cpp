#include "subproblem/projected_cg.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

ProjectedCg::ProjectedCg(ColumnQuadratic &model, const Penalty &penalty)
    : model_(model),
      diagonal_(model.diagonal),
      penalty_(penalty),
      x_(model.point),
      face_(penalty, x_, nullptr),
      directions_(model.size()),
      loose_(x_.size()),
      slope_(x_.size(), 0),
      gradient_(x_.size()),
      step_(x_.size()),
      move_(x_.size()),
      back_(x_.size()),
      start_(x_) {}

ProjectedCg::Result ProjectedCg::iterate(double goal, Clusters *clusters) {
  if (clusters != nullptr) clusters->settle(model_, penalty_, search_);
  if (!measure()) return Result::kLostGround;
  if (size_ <= goal) return Result::kSolved;
  if (clusters != nullptr) clusters->precondition(face_, loose_, x_, gradient_, step_);
  for (Index j = 0; j < length(x_); ++j)
    search_[j] = loose_[j] != 0 && step_[j] != 0 ? search_[j] : 0;
  const double fall = directions_.turn(gradient_, step_);
  const double bend = model_.bend(search_);
  if (!(bend > 0 && fall < 0)) return Result::kLostGround;
  take(shortened(-fall / bend, fall, bend, clusters));
  model_.context().poll();
  return Result::kMoved;
}

// Finds the face and its gradient. False, with the last moves undone, if they raised the model.
bool ProjectedCg::measure() {
  const Index size = length(x_);
  model_.find_gradient(step_);
  double rise = 0;
  double travel = 0;
  size_ = 0;
  penalty_.with_terms([&](auto terms) {
    for (Index j = 0; j < size; ++j) {
      const bool moves = diagonal_[j] > 0;
      const double slope = moves ? step_[j] : 0;
      if (x_[j] != start_[j])
        rise += (x_[j] - start_[j]) * (slope + slope_[j]) / 2 + terms[j].change(start_[j], x_[j]);
      travel += std::abs((x_[j] - start_[j]) * slope);
      slope_[j] = slope;
      loose_[j] = static_cast<char>(moves && !terms[j].at_kink(x_[j]));
      if (loose_[j] == 0 || face_.held(j) || terms[j].meets_kink(start_[j], x_[j]))
        face_.set(j, moves ? terms[j].piece(x_[j], slope) : Piece{0, x_[j], x_[j]});
      gradient_[j] = face_.held(j) ? 0 : slope + face_.slope(j);
      step_[j] = moves ? -gradient_[j] / diagonal_[j] : 0;
      size_ -= gradient_[j] * step_[j];
    }
  });
  constexpr double kNoise = 1e-13;  // of what cancels in the rise
  if (first_ || rise <= kNoise * travel) {
    first_ = false;
    start_ = x_;
    return true;
  }
  for (Index j = 0; j < size; ++j) {
    if (x_[j] != start_[j]) model_.move(j, start_[j] - x_[j]);
  }
  x_ = start_;
  return false;
}

// Shortens the step until putting coordinates back would leave some of its gain, but never to
// less than reaches an edge.
double ProjectedCg::shortened(double step, double fall, double bend, const Clusters *clusters) {
  constexpr double kMostLost = 0.5;
  for (double least = 0;; step = std::max(step / 2, least)) {
    double cost = 0;
    for (Index j = 0; j < length(x_); ++j) {
      move_[j] = step * search_[j];
      back_[j] = face_.project(j, x_[j] + move_[j]) - (x_[j] + move_[j]);
      cost += diagonal_[j] * square(back_[j]) / 2;
    }
    if (clusters != nullptr && cost > 0) cost += clusters->shorten(face_, x_, move_, back_);
    cost += std::max(dot(back_, gradient_), 0.0);
    if (cost <= -kMostLost * step * (fall + step * bend / 2) || step <= least) return step;
    if (least == 0) least = face_.first_exit(x_, search_).step * (1 + 4 * kEpsilon);
    if (!(least > 0 && least < step)) return step;
  }
}

void ProjectedCg::take(double step) {
  model_.advance(step);
  for (Index j = 0; j < length(x_); ++j) {
    x_[j] += move_[j];
    if (back_[j] == 0) continue;
    model_.move(j, back_[j]);
    const double edge = face_.edge(j, move_[j]);
    x_[j] = back_[j] == edge - x_[j] ? edge : face_.project(j, x_[j] + back_[j]);
    search_[j] = 0;
  }
}

}  // namespace vrs
