#pragma once

#include <utility>

#include "penalties/penalty.hpp"

namespace vrs {

// Where the last fit of a path started, which with where it ended foretells the next.
class Trend {
 public:
  void begin_fit(const Vector &start, Strengths strengths) {
    const double step = strengths.l1 - std::exchange(l1_, strengths.l1);
    const double share = step / std::exchange(step_, step);
    share_ = ++fits_ > 2 && share > 0 && share < 2 ? share : 0;
    earlier_ = std::exchange(start_, start);
  }
  // Of the last move, what the present fit should add; 0 from the second call on.
  double take_share() { return std::exchange(share_, 0); }
  [[nodiscard]] const Vector &earlier() const { return earlier_; }

 private:
  Vector start_, earlier_;
  double l1_ = 0;
  double step_ = 0;
  double share_ = 0;
  Index fits_ = 0;
};

}  // namespace vrs
