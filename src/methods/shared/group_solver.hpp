// Minimises a convex quadratic plus a group lasso, by non-linear conjugate gradients (Polak and
// Ribiere, 1969). The preconditioned direction is the proximal step under the Hessian's diagonal,
// which knows the norms' own curvature and lets groups enter. A line search would only bring a
// group near 0, so those that the step would zero are dropped apart.
//
// The Model is that of a LassoSolver, of which it uses gradient(), bend() and advance().
#pragma once

#include "algebra/vectors.hpp"
#include "methods/shared/model_gradients.hpp"
#include "penalties/penalty.hpp"

namespace vrs {

// The step that minimises slope * t + bend * t^2 / 2 plus the penalty's terms along a direction.
double search_terms(const Penalty &penalty, const Vector &x, const Vector &direction, double slope,
                    double bend);

template <class Model>
class GroupSolver {
 public:
  // `x` holds the start and receives the result. A coordinate with no curvature stays where it is.
  GroupSolver(Model &model, const Vector &diagonal, const Penalty &penalty, Vector &x)
      : model_(model),
        diagonal_(diagonal),
        penalty_(penalty),
        x_(x),
        gradient_(x.size()),
        search_(x.size(), 0),
        earlier_(x.size(), 0) {}

  // Until the proximal step is shorter than `accuracy` times the first.
  void solve(double accuracy, Index most_sweeps) {
    double size = find_step();
    for (const double goal = square(accuracy) * size;
         size > goal && sweeps_ < most_sweeps && !model_.exhausted(); size = find_step()) {
      if (!drop_groups() && !descend()) break;
    }
  }

  [[nodiscard]] Index sweeps() const { return sweeps_; }

 private:
  double find_step() {
    find_gradients(model_, gradient_);
    for (Index j = 0; j < length(x_); ++j) gradient_[j] = diagonal_[j] > 0 ? gradient_[j] : 0;
    step_ = x_;
    for (Index j = penalty_.count(); j < length(x_); ++j)
      step_[j] -= diagonal_[j] > 0 ? gradient_[j] / diagonal_[j] : 0;
    penalty_.for_groups([&](const GroupTerm &term) { term.prox(x_, gradient_, diagonal_, step_); });
    add_scaled(-1, x_, step_);
    ++sweeps_;
    model_.context().poll();
    return sum_over(length(x_), [&](Index j) { return diagonal_[j] * square(step_[j]); });
  }

  // Groups that stand in for each other cannot all go, so after a failure only one is tried.
  bool drop_groups() {
    Vector move(x_.size(), 0);
    Index found = 0;
    penalty_.for_groups([&](const GroupTerm &term) {
      if (!std::all_of(term.begin(), term.end(), [&](Index j) { return x_[j] + step_[j] == 0; }) ||
          term.norm(x_) == 0 || (wary_ && found > 0))
        return;
      ++found;
      for (const Index j : term) move[j] = -x_[j];
    });
    if (found == 0) return false;
    wary_ = !(dot(gradient_, move) + model_.bend(move) / 2 + penalty_.terms_change(x_, move) <= 0);
    if (wary_) return false;
    take(1, move);
    for (Index j = 0; j < length(x_); ++j) search_[j] = move[j] != 0 ? 0 : search_[j];
    return true;
  }

  bool descend() {
    subgradient_.assign(x_.size(), 0);
    penalty_.for_groups(
        [&](const GroupTerm &term) { term.find_slopes(x_, gradient_, subgradient_); });
    add_scaled(1, gradient_, subgradient_);
    const double fall = dot(step_, subgradient_);
    const double carry = earlier_fall_ < 0 ? (fall - dot(step_, earlier_)) / earlier_fall_ : 0;
    scale(search_, std::max(carry, 0.0));
    add_scaled(1, step_, search_);
    if (!(dot(search_, subgradient_) < fall / 2)) search_ = step_;
    earlier_.swap(subgradient_);
    earlier_fall_ = fall;
    const double step =
        search_terms(penalty_, x_, search_, dot(gradient_, search_), model_.bend(search_));
    if (step > 0) take(step, search_);
    return step > 0;
  }

  // The model has just measured its bend along this direction.
  void take(double step, const Vector &direction) {
    model_.advance(step);
    add_scaled(step, direction, x_);
  }

  Model &model_;
  const Vector &diagonal_;
  const Penalty &penalty_;
  Vector &x_;
  Vector gradient_, step_, subgradient_, search_, earlier_;
  double earlier_fall_ = 0;
  Index sweeps_ = 0;
  bool wary_ = false;
};

}  // namespace vrs
