#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

struct MarginLine {
  const Snapshot &start;  // its margins, their derivatives and the objective
  const Vector &change;   // of the margins, over a step of 1
  double slope;           // of the objective; with kinks, that of the chord to a step of 1
  std::function<PenaltyOnLine(double step)> penalty;
  double longest = kInfinity;  // the step at which a coordinate meets its limit
};

// Searches on the margins alone, at O(rows) a trial, and leaves the point found in `trial` (all but
// its x and gradient). Unless `exact`, a step of 1 stands if it gains enough. Returns 0 on failure.
double search_margins(LinearProblem &problem, const MarginLine &line, bool exact, Snapshot &trial);

// Evaluates `next` at a good step along `direction`, and returns that step, or 0 if there is none.
// `exact` says that a step of 1 is likely to be far from the best.
double search_line(Problem &problem, const Snapshot &current, const Vector &direction, bool exact,
                   Snapshot &next);

}  // namespace vrs
