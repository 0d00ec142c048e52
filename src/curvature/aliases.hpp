// Aliased columns: those that add nothing to the intercept and the unpenalised columns before them.
// Their coefficients are not determined, and engines that estimate curvature would divide one
// rounding error by another there. So they are held at 0, as R's lm does, or as near to it as their
// limits allow.
#pragma once

#include "curvature/split/pivot_resolver.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

class Aliases {
 public:
  // Finds the constant columns beside an intercept, whose best coefficient is 0 under any penalty.
  // Unless `hold`, aliased columns are only reported.
  Aliases(LinearProblem &problem, bool hold);

  // Searches the unpenalised columns, if they have changed and an exact Hessian of them is within
  // reach. True if it found more.
  bool search();
  // Moves the held columns' coefficients onto the columns that stand in for them, which changes no
  // margin. True if x changed.
  bool fold(Vector &x) const;
  // The same for the columns that would be aliased if there were no limits. It leaves x alone if a
  // coefficient is on a limit, or would pass one.
  void fold_within_limits(Vector &x);
  // False if the unpenalised columns were too many to search.
  [[nodiscard]] bool complete() const { return complete_; }

  // Each has one output. In the order of their columns.
  [[nodiscard]] const std::vector<NullDirection> &found() const { return found_; }

 private:
  void add(NullDirection alias);
  [[nodiscard]] Mask free_columns(bool with_limits) const;

  LinearProblem &problem_;
  bool hold_;
  bool complete_ = true;
  Index searched_ = 0;  // so many unpenalised coordinates
  std::vector<NullDirection> found_;
};

}  // namespace vrs
