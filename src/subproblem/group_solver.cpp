#include "subproblem/group_solver.hpp"

#include <algorithm>

#include "algebra/vectors.hpp"

namespace vrs {

Index GroupSolver::solve(double accuracy) {
  double size = find_step();
  for (const double goal = square(accuracy) * size;
       size > goal && sweeps_ < most_sweeps_ && !model_.exhausted(); size = find_step()) {
    if (!drop_groups() && !descend()) break;
  }
  return sweeps_;
}

// Returns the proximal step's squared size.
double GroupSolver::find_step() {
  const Vector &diagonal = model_.diagonal;
  model_.find_gradient(gradient_);
  for (Index j = 0; j < length(x_); ++j) gradient_[j] = diagonal[j] > 0 ? gradient_[j] : 0;
  step_ = x_;
  for (Index j = penalty_.count(); j < length(x_); ++j)
    step_[j] -= diagonal[j] > 0 ? gradient_[j] / diagonal[j] : 0;
  penalty_.for_groups([&](const GroupTerm &term) { term.prox(x_, gradient_, diagonal, step_); });
  add_scaled(-1, x_, step_);
  ++sweeps_;
  model_.context().poll();
  return sum_over(length(x_), [&](Index j) { return diagonal[j] * square(step_[j]); });
}

// Groups that stand in for each other cannot all go, so after a failure only one is tried.
bool GroupSolver::drop_groups() {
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
  for (Index j = 0; j < length(x_); ++j)
    directions_.search[j] = move[j] != 0 ? 0 : directions_.search[j];
  return true;
}

bool GroupSolver::descend() {
  Vector subgradient(x_.size(), 0);
  penalty_.for_groups([&](const GroupTerm &term) { term.find_slopes(x_, gradient_, subgradient); });
  add_scaled(1, gradient_, subgradient);
  directions_.turn(subgradient, step_);
  const Vector &search = directions_.search;
  const double step =
      search_terms(penalty_, x_, search, dot(gradient_, search), model_.bend(search));
  if (step > 0) take(step, search);
  return step > 0;
}

// The model has just measured its bend along this direction.
void GroupSolver::take(double step, const Vector &direction) {
  model_.advance(step);
  add_scaled(step, direction, x_);
}

// Newton's method on the slope, kept within the bracket that its signs give.
double search_terms(const Penalty &penalty, const Vector &x, const Vector &direction, double slope,
                    double bend) {
  constexpr int kMostTrials = 40;
  constexpr double kLevel = 1e-3;  // of the first slope; the next direction is conjugate to as much
  PenaltyOnLine terms = penalty.terms_on_line(x, direction, 0);
  const double first = slope + terms.slope;
  double low = 0;
  double high = kInfinity;
  double step = 0;
  for (int trial = 0; first < 0 && trial < kMostTrials; ++trial) {
    const double now = slope + step * bend + terms.slope;
    if (std::abs(now) <= -kLevel * first) return step;
    (now < 0 ? low : high) = step;
    if (high - low <= kLevel * low) break;
    step -= now / (bend + terms.curvature);
    if (!(step > low && step < high)) step = high < kInfinity ? (low + high) / 2 : 2 * low + 1;
    terms = penalty.terms_on_line(x, direction, step);
  }
  return low;
}

}  // namespace vrs
