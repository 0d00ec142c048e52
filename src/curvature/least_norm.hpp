// The minimiser of least norm.
//
// With a loss that is strictly convex in the margins, all minimisers have the same margins and the
// same penalised coefficients. So the shortest is the projection of any one onto the row space of
// the unpenalised columns, centred if there is an intercept.
#pragma once

#include "curvature/aliases.hpp"

namespace vrs {

// Fails, with the reason, where minimisers can differ in other ways under the present penalty.
void check_least_norm(const LinearProblem &problem);

// Makes that projection, which changes no margin but by rounding.
void move_to_least_norm(LinearProblem &problem, const Aliases &aliases, Vector &x);

}  // namespace vrs
