// Whether a Cox fit has a minimum.
//
// It has none exactly when some direction in the free columns moves no event's margin less than any
// other in its risk set, and some more. The sets are nested, so it is
// enough to compare about one pair of rows for each row.
//
// 1. If Newton's step leaves every probability of every risk set positive, it gives a positive
//    combination of the pairs' differences that vanishes, and there is no such direction.
// 2. Otherwise each column is tried alone, and then a linear programme decides.
#pragma once

#include <optional>

#include "problem/linear_problem.hpp"

namespace vrs {

// Such a direction; empty if there is none; nothing if that is not known. It may turn on precise
// passes and leave the question open.
std::optional<Vector> find_monotone_direction(LinearProblem &problem, const Snapshot &at);

}  // namespace vrs
