#pragma once

#include <optional>

#include "problem/problem.hpp"

namespace vrs {

// Predicts the points of a ridge path from a few that were solved, the anchors.
//
// The gradient is nearly linear among them, and exactly so for least squares, where they span a
// rational Krylov space. So the combination whose gradient is smallest under a new penalty can be
// found without a pass, as in Anderson's method. It is usually within the tolerance, and that fit
// then costs only the pass that proves it. Combining magnifies the anchors' own errors, so the
// engines are asked to aim lower for those.
class RidgeAnchors {
 public:
  // Before each fit of a problem: moves its evaluated start to a better one, if there is one.
  // Returns the share of the target at which an engine should aim.
  double begin_fit(Problem &problem, Snapshot &start, Snapshot &spare);
  // An engine has worked on this fit, so its end is worth keeping.
  void note_step() { solved_ = true; }

 private:
  // The latest anchor, or the difference between two successive anchors.
  struct Difference {
    Vector x;
    Vector slopes;  // the loss's gradient
  };

  void add(Problem &problem, const Snapshot &at);
  Vector find_shares(Problem &problem, double &left) const;

  std::optional<Reservation> memory_;
  Difference latest_;
  std::vector<Difference> earlier_;
  // The products of the vectors x and slopes of latest_ and then of each earlier one, in the norm
  // of the ridge's gap.
  Vector products_;
  Index misses_ = 0;  // in a row
  bool solved_ = false;
};

}  // namespace vrs
