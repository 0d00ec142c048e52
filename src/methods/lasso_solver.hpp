// Minimises a convex quadratic plus sum_j l1_j |x_j|: coordinate descent finds the support, and
// conjugate gradients on it do what coordinate descent is slow at when columns are correlated.
//
// A Model has gradient(j), which is that of the quadratic at the current point; move(j, change);
// multiply(support, v, out), by its Hessian on those coordinates; and poll().
#pragma once

#include <numeric>

#include "problem/penalty.hpp"
#include "problem/vectors.hpp"

namespace vrs {

template <class Model>
class LassoSolver {
 public:
  // `x` holds the start and receives the result. A coordinate with no curvature stays where it is.
  LassoSolver(Model &model, const Vector &diagonal, const Vector &l1, Vector &x)
      : model_(model), diagonal_(diagonal), l1_(l1), x_(x), all_(x.size()) {
    std::iota(all_.begin(), all_.end(), 0);
  }

  // Until a sweep moves the point by less than `accuracy` times the first one did.
  void solve(double accuracy, Index most_sweeps) {
    const double goal = square(accuracy) * sweep(all_);
    for (double moved = kInfinity; moved > goal && sweeps_ < most_sweeps; moved = sweep(all_)) {
      // Sweeps beat conjugate gradients for as long as each one gains much or changes the signs.
      for (double before = kInfinity; sweeps_ < most_sweeps; before = moved) {
        find_support();
        moved = sweep(support_);
        if (moved <= goal) break;
        if (moved > 0.3 * before && flips_ <= length(support_) / 200) {
          find_support();
          refine_support(goal / 2, most_sweeps);
          break;
        }
      }
    }
  }

  [[nodiscard]] Index sweeps() const { return sweeps_; }

 private:
  void find_support() {
    support_.clear();
    for (const Index j : all_) {
      if ((x_[j] != 0 || l1_[j] == 0) && diagonal_[j] > 0) support_.push_back(j);
    }
  }

  // Returns the sum of curvature times squared change.
  double sweep(const Buffer<Index> &list) {
    double moved = 0;
    flips_ = 0;
    for (const Index j : list) {
      const double curvature = diagonal_[j];
      if (!(curvature > 0)) continue;
      const double next =
          soft_threshold(curvature * x_[j] - model_.gradient(j), l1_[j]) / curvature;
      const double change = next - x_[j];
      if (change == 0) continue;
      flips_ += static_cast<Index>(next * x_[j] <= 0);
      model_.move(j, change);
      x_[j] = next;
      moved += curvature * change * change;
    }
    ++sweeps_;
    model_.poll();
    return moved;
  }

  // With the signs fixed the problem is quadratic. Ends where a coefficient reaches 0.
  void refine_support(double goal, Index most_sweeps) {
    const Index size = length(support_);
    for (Vector *array : {&point_, &residual_, &search_, &product_}) array->resize(size);
    for (Index s = 0; s < size; ++s) {
      const Index j = support_[s];
      point_[s] = x_[j];
      residual_[s] = model_.gradient(j) + std::copysign(l1_[j], x_[j]);
      search_[s] = -residual_[s] / diagonal_[j];
    }
    double remaining = -dot(residual_, search_);
    for (; remaining > goal && sweeps_ < most_sweeps; ++sweeps_) {
      model_.multiply(support_, search_, product_);
      model_.poll();
      const double curvature = dot(search_, product_);
      double step = curvature > 0 ? remaining / curvature : kInfinity;
      Index blocker = -1;
      for (Index s = 0; s < size; ++s) {
        if (l1_[support_[s]] > 0 && point_[s] * search_[s] < 0 &&
            std::abs(point_[s]) < step * std::abs(search_[s])) {
          step = -point_[s] / search_[s];
          blocker = s;
        }
      }
      if (step == kInfinity) break;
      add_scaled(step, search_, point_);
      if (blocker >= 0) {
        point_[blocker] = 0;
        break;
      }
      add_scaled(step, product_, residual_);
      const double next =
          sum_over(size, [&](Index s) { return square(residual_[s]) / diagonal_[support_[s]]; });
      for (Index s = 0; s < size; ++s) {
        search_[s] = next / remaining * search_[s] - residual_[s] / diagonal_[support_[s]];
      }
      remaining = next;
    }
    for (Index s = 0; s < size; ++s) {
      model_.move(support_[s], point_[s] - x_[support_[s]]);
      x_[support_[s]] = point_[s];
    }
  }

  Model &model_;
  const Vector &diagonal_;
  const Vector &l1_;
  Vector &x_;
  Buffer<Index> all_, support_;
  Vector point_, residual_, search_, product_;
  Index sweeps_ = 0;
  Index flips_ = 0;
};

}  // namespace vrs
