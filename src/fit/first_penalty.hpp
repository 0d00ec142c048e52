// Where an automatic path starts: the smallest l1 that holds every penalised coefficient at 0.
#pragma once

#include "fit/stop_signal.hpp"
#include "penalties/penalty.hpp"

namespace vrs {

class LinearProblem;
struct Course;

struct Zeroing {
  double l1;           // 0 if they are 0 under any penalty
  Conclusion outcome;  // not VRS_OK if a limit left it inexact
};

// Under it, the minimum is the best point whose penalised coefficients are all 0.
inline constexpr Strengths kOverwhelmingPenalty = {1e150, 0};

// The problem has that penalty, and the course an evaluated start, which is left at the minimum.
// `solved` says that it is there already.
Zeroing find_zeroing_l1(LinearProblem &problem, Course &course, const MethodSettings &settings,
                        bool solved);

}  // namespace vrs
