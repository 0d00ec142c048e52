// The minimum of Newton's model plus a group lasso, by an active set of groups. Every step is
// solved with an exact factor, so no scaling or correlation of the columns slows it.
//
// On the groups that are not 0 the penalty is smooth, and Newton's method applies. A group leaves
// when a step takes it back along its own ray to 0. After a step on which none left, the groups
// that the slope pulls off 0 enter, unless the next step would turn them back.
#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

// `second` is as for LinearProblem::hessian. False, with `move` unset, if the first factor would
// cost more than `most_passes`, or is too large.
bool descend_group_faces(LinearProblem &problem, const Snapshot &at, const Vector &second,
                         double most_passes, Vector &move);

}  // namespace vrs
