#pragma once

#include "sums/sum_problem.hpp"

namespace vrs {

// Evaluates `next` at a good step along `direction`, on the first `population` terms, and returns
// that step, or 0 if there is none. It tries 1 first, and goes further while the slope stays steep.
double search_wolfe(SumProblem &problem, Index population, const Snapshot &current,
                    const Vector &direction, Snapshot &next);

// A rough line search on a run of terms. Their slope is corrected at `current` by that of the whole
// sum, as in SVRG. The penalty must be smooth.
double guess_step(SumProblem &problem, Run run, const Snapshot &current, const Vector &direction);

}  // namespace vrs
