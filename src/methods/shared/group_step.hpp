#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// The move to the minimum of Newton's model plus a group lasso, from products with the whole
// Hessian. `accuracy` is as for GroupSolver. Returns the number of its iterations.
Index find_group_step(LinearProblem &problem, const Snapshot &at, const Vector &second,
                      double accuracy, Vector &move);

}  // namespace vrs
