#pragma once

#include "certificate/existence.hpp"
#include "methods/driver/explanation.hpp"
#include "methods/driver/method.hpp"
#include "methods/driver/ridge_anchors.hpp"

namespace vrs {

// What the solves of one problem hand on, as along a path.
struct Course {
  Snapshot current;  // before a solve its evaluated start, and after it its last snapshot
  Snapshot spare;
  Vector solution;  // the point that the last report describes
  std::optional<Aliases> aliases;
  Existence existence;
  RidgeAnchors anchors;
  ColumnNumbers numbers;
  bool least_norm = false;
};

// For work between two snapshot loops. A limit may interrupt it; the next loop then sees that
// limit.
template <class Work>
void unless_stopped(Context &context, const Work &work) {
  context.set_interruptible(true);
  try {
    work();
  } catch (const Interruption &) {  // NOLINT(bugprone-empty-catch)
  }
  context.set_interruptible(false);
}

// The outer loop of every method: certify, report progress, check the limits, run an inner loop.
Report run_snapshot_loop(Problem &problem, Method &method, const MethodSettings &settings,
                         Index path_index, Course &course);

}  // namespace vrs
