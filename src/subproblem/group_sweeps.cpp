#include "subproblem/group_sweeps.hpp"

#include <algorithm>
#include <utility>

#include "algebra/block_factor.hpp"
#include "algebra/vectors.hpp"
#include "subproblem/group_solver.hpp"

namespace vrs {

GroupSweeps::GroupSweeps(ColumnQuadratic &model, const Penalty &penalty)
    : model_(model), penalty_(penalty) {
  penalty.for_groups([&](const GroupTerm &term) {
    Buffer<Index> &places = groups_.emplace_back(Group{term, {}, {}}).places;
    std::copy_if(term.begin(), term.end(), std::back_inserter(places),
                 [&](Index j) { return model.diagonal[j] > 0; });
  });
}

Index GroupSweeps::solve(double accuracy, Index most_sweeps) {
  constexpr double kSlowRate = 0.5;  // of the squared move, from one sweep to the next
  const auto too_large = [](const Group &group) { return length(group.places) > kLargest; };
  Index sweeps = 0;
  if (std::none_of(groups_.begin(), groups_.end(), too_large)) {
    double moved = sweep();
    const double goal = square(accuracy) * moved;
    for (double before = kInfinity; moved <= kSlowRate * before;
         before = std::exchange(moved, sweep())) {
      if (++sweeps >= most_sweeps || !(moved > goal) || model_.exhausted()) return sweeps;
    }
    accuracy = std::sqrt(goal / moved);
  }
  return sweeps + GroupSolver(model_, penalty_, most_sweeps - sweeps).solve(accuracy);
}

// Returns the sum of the groups' squared moves, in the norms of their blocks.
double GroupSweeps::sweep() {
  double moved = 0;
  for (Group &group : groups_) moved += visit(group);
  model_.context().poll();
  return moved;
}

double GroupSweeps::visit(Group &group) {
  const auto &[term, places, hessian] = group;
  const Index size = length(places);
  for (Vector *vector : {&force_, &from_, &to_}) vector->assign(size, 0);
  for (Index p = 0; p < size; ++p) {
    from_[p] = term.scale(places[p]) * model_.point[places[p]];
    force_[p] = -model_.gradient(places[p]) / term.scale(places[p]);
  }
  const double norm = std::sqrt(dot(from_, from_));
  if (norm == 0 && dot(force_, force_) <= square(term.weight)) return 0;

  if (hessian.empty()) {
    model_.take_block(places, work_);
    for (Index p = 0; p < size; ++p) {
      for (Index q = 0; q < size; ++q)
        group.hessian.push_back(work_.row(p)[q] / (term.scale(places[p]) * term.scale(places[q])));
      group.hessian[p * size + p] *= 1 + BlockFactor::kRaisedShare;  // the block may be singular
    }
  }
  const auto times = [&](Index p, const Vector &u) {
    return sum_over(size, [&, row = &group.hessian[p * size]](Index q) { return row[q] * u[q]; });
  };
  for (Index p = 0; p < size; ++p) force_[p] += times(p, from_);
  if (!minimise_group(group, force_, norm, to_)) return 0;
  for (Index p = 0; p < size; ++p) {
    double &x = model_.point[places[p]];
    const double next = to_[p] / term.scale(places[p]);
    if (next != x) model_.move(places[p], next - x);
    x = next;
  }
  add_scaled(-1, from_, to_);
  return sum_over(size, [&](Index p) { return to_[p] * times(p, to_); });
}

// Minimises u.Au / 2 - b.u + w |u|. That is at 0 if |b| <= w. Otherwise u = (A + r I)^-1 b, where
// the ridge r solves 1 / |u| - r / w = 0. The left side is concave in r, so Newton's method falls
// to its root from any point where it slopes down (More and Sorensen, 1983). `norm` is a guess at
// |u|, or 0. False if rounding has made A indefinite.
bool GroupSweeps::minimise_group(const Group &group, const Vector &force, double norm, Vector &u) {
  constexpr int kMostSteps = 50;
  constexpr double kLastChange = 1e-7;  // the next would be its square
  const Index size = length(force);
  const double weight = group.term.weight;
  const double excess = std::sqrt(dot(force, force)) - weight;
  if (!(excess > 0)) return true;
  const double trace = sum_over(size, [&](Index p) { return group.hessian[p * size + p]; });
  const double highest = trace * weight / excess;
  double ridge = norm > 0 ? std::min(weight / norm, highest) : highest;
  work_.set_size(size);
  for (int steps = 0; steps < kMostSteps; ++steps) {
    for (Index p = 0; p < size; ++p) {
      std::copy_n(&group.hessian[p * size], size, work_.row(p));
      work_.row(p)[p] += ridge;
    }
    if (!factor_cholesky(model_.context(), model_.kernels(), work_)) return false;
    solve_cholesky(model_.kernels(), work_, (u = force).data());
    if (weight == 0) return true;
    Vector turn = u;  // -du / dr
    solve_cholesky(model_.kernels(), work_, turn.data());
    const double inverse = 1 / std::sqrt(dot(u, u));
    const double slope = dot(u, turn) * inverse * square(inverse) - 1 / weight;
    const double change =
        slope < 0 ? std::min((ridge / weight - inverse) / slope, highest - ridge) : highest - ridge;
    ridge += change;
    if (std::abs(change) > kLastChange * ridge) continue;
    add_scaled(-change, turn, u);
    return true;
  }
  return false;
}

}  // namespace vrs
