// Minimises a convex quadratic plus a group lasso by block coordinate descent, in which each group
// goes to its exact minimum (Qin, Scheinberg and Goldfarb, 2013). Correlation within a group then
// costs nothing. A GroupSolver takes over if that between groups slows the sweeps, and does all of
// the work if some group is too large to factor.
#pragma once

#include "penalties/penalty.hpp"
#include "subproblem/quadratic.hpp"

namespace vrs {

class GroupSweeps {
 public:
  GroupSweeps(ColumnQuadratic &model, const Penalty &penalty);

  // As LassoSolver::solve.
  Index solve(double accuracy, Index most_sweeps);

 private:
  // A larger group's block costs more to form than the iterations that it saves.
  static constexpr Index kLargest = 32;

  // The members that can move, and their Hessian in the scaled coefficients u, once it is needed.
  struct Group {
    GroupTerm term;
    Buffer<Index> places;
    Vector hessian;
  };

  double sweep();
  double visit(Group &group);
  bool minimise_group(const Group &group, const Vector &force, double norm, Vector &u);

  ColumnQuadratic &model_;
  const Penalty &penalty_;
  std::vector<Group> groups_;
  Triangle work_{kLargest};
  Vector force_, from_, to_;
};

}  // namespace vrs
