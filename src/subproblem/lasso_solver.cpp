#include "subproblem/lasso_solver.hpp"

#include <utility>

#include "algebra/vectors.hpp"
#include "subproblem/active_set.hpp"
#include "subproblem/group_sweeps.hpp"
#include "subproblem/projected_cg.hpp"

namespace vrs {
namespace {

// A larger support always has some coordinate about to cross its kink, and may have clusters.
constexpr Index kLargestSmallSupport = 200;

}  // namespace

Index LassoSolver::solve(double accuracy) {
  const Buffer<Index> all = indices(model_.size());
  const double goal = square(accuracy) * sweep(all).moved;
  for (;;) {
    const Solved solved = sweep_support(goal) ? Solved::kNothing : finish(goal);
    if (solved == Solved::kAll || !may_go_on()) break;
    const auto [moved, crossings] = sweep(all);
    // After an exact solve, a sweep that finds no new face has only rounding error to chase.
    if (!(moved > goal) || (solved == Solved::kSupport && crossings == 0)) break;
  }
  return sweeps_;
}

void LassoSolver::find_support() {
  support_.clear();
  penalty_.with_terms([&](auto terms) {
    for (Index j = 0; j < model_.size(); ++j) {
      if (!terms[j].at_kink(model_.point[j]) && model_.diagonal[j] > 0) support_.push_back(j);
    }
  });
}

// Takes each coordinate in turn to its own minimum.
LassoSolver::Sweep LassoSolver::sweep(const Buffer<Index> &coordinates) {
  Sweep done;
  if (model_.exhausted()) return done;
  Vector &x = model_.point;
  penalty_.with_terms([&](auto terms) {
    for (const Index j : coordinates) {
      const double curvature = model_.diagonal[j];
      if (!(curvature > 0)) continue;
      const double step = 1 / curvature;
      const double next = terms[j].prox(x[j] - step * model_.gradient(j), step);
      const double change = next - x[j];
      if (change == 0) continue;
      done.crossings += Index{terms[j].meets_kink(x[j], next)};
      done.moved += curvature * change * change;
      model_.move(j, change);
      x[j] = next;
    }
  });
  ++sweeps_;
  model_.context().poll();
  return done;
}

// Sweeps beat conjugate gradients for as long as each one gains much or changes the face. False if
// they stopped doing so short of the goal.
bool LassoSolver::sweep_support(double goal) {
  constexpr double kSlowRate = 0.3;   // of the squared move, from one sweep to the next
  constexpr int kMostSlowSweeps = 6;  // on a face that never settles
  int slow_sweeps = 0;
  for (double before = kInfinity; may_go_on();) {
    find_support();
    const bool large = length(support_) > kLargestSmallSupport;
    if (large && model_.clusters(false) != nullptr) return false;  // sweeps crawl within those
    const auto [moved, crossings] = sweep(support_);
    if (moved <= goal) break;
    const bool slow = moved > kSlowRate * std::exchange(before, moved);
    if (slow && (large || crossings <= 1 || ++slow_sweeps >= kMostSlowSweeps)) return false;
  }
  return true;
}

// Stages 2 and 3.
LassoSolver::Solved LassoSolver::finish(double goal) {
  constexpr Index kSweepsBeforeClusters = 20;  // about what finding them costs
  find_support();
  const bool large = length(support_) > kLargestSmallSupport;
  const double block_cost = model_.block_cost(support_);
  for (ProjectedCg solver(model_, penalty_); static_cast<double>(products_) < block_cost;
       ++products_, ++sweeps_) {
    if (!may_go_on()) return Solved::kNothing;
    Clusters *clusters = large ? model_.clusters(sweeps_ >= kSweepsBeforeClusters) : nullptr;
    const ProjectedCg::Result result = solver.iterate(goal, clusters);
    if (result == ProjectedCg::Result::kSolved) return Solved::kAll;
    if (result == ProjectedCg::Result::kLostGround) return Solved::kNothing;
  }
  find_support();
  Triangle block(length(support_));
  model_.take_block(support_, block);
  minimise_block(model_, penalty_, support_, block);
  return Solved::kSupport;
}

Index minimise(ColumnQuadratic &model, const Penalty &penalty, double accuracy, Index most_sweeps) {
  return penalty.grouped() ? GroupSweeps(model, penalty).solve(accuracy, most_sweeps)
                           : LassoSolver(model, penalty, most_sweeps).solve(accuracy);
}

}  // namespace vrs
