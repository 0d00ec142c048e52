#include "methods/stochastic/extrapolation.hpp"

#include <optional>

#include "algebra/subspace_step.hpp"
#include "algebra/vectors.hpp"
#include "penalties/face.hpp"

namespace vrs {

Extrapolation::Extrapolation(Problem &problem)
    : problem_(problem),
      memory_(problem.context(), bytes_for(static_cast<double>(problem.dimension())),
              "the moves between snapshots") {}

void Extrapolation::remember(const Snapshot &from, const Snapshot &to) {
  count_ = std::min(count_ + 1, kDepth);
  for (int i = count_ - 1; i > 0; --i) {
    moves_[i].swap(moves_[i - 1]);
    changes_[i].swap(changes_[i - 1]);
    std::copy_n(products_[i - 1].begin(), i, products_[i].begin() + 1);
  }
  combine(to.x, -1, from.x, moves_[0]);
  combine(to.gradient, -1, from.gradient, changes_[0]);
  for (int i = 0; i < count_; ++i) products_[i][0] = dot(moves_[i], changes_[0]);
}

const Vector &Extrapolation::ahead_of(const Snapshot &at) {
  constexpr double kReach = 10;         // in lengths of the last move
  constexpr double kLeastPivot = 1e-3;  // the secants are too noisy for less
  if (count_ == 0) return at.x;
  const Index size = length(at.x);
  // On the point's face the penalty is linear, and only adds to the slope.
  std::optional<Face> face;
  point_ = at.gradient;
  const Penalty &penalty = problem_.penalty();
  if (!penalty.smooth()) face.emplace(penalty, at.x, nullptr).find_gradient(at.gradient, point_);
  const auto slope = [&](Index i) { return dot(moves_[i], point_); };
  const auto curvature = [&](Index i, Index j) { return products_[j][i]; };
  const Vector a = subspace_step(problem_.context(), count_, slope, curvature, kLeastPivot);

  point_.assign(size, 0);
  for (int i = 0; i < count_; ++i) add_scaled(a[i], moves_[i], point_);
  const double distance = std::sqrt(dot(point_, point_) / dot(moves_[0], moves_[0]));
  if (!(distance > 0 && distance < kInfinity)) return at.x;
  combine(at.x, std::min(1.0, kReach / distance), point_, point_);
  for (Index j = 0; face && j < size; ++j) point_[j] = face->project(j, point_[j]);
  return point_;
}

}  // namespace vrs
