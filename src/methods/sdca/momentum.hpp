#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/buffer.hpp"

namespace vrs {

// Chooses how far to extrapolate between sweeps, from how fast their gap falls.
//
// The slowest error behaves as if each sweep multiplied it by some rho. With Nesterov's momentum b
// it then falls by the larger root r of r^2 - (1 + b) rho r + b rho = 0. That root is least, at 1 -
// sqrt(1 - rho) = 2 b / (1 + b), where the two meet. So a rate above 2 b / (1 + b) shows that b is
// too small, and gives rho (as for Chebyshev's method in Hageman and Young, 1981).
class Momentum {
 public:
  [[nodiscard]] double share() const { return share_; }

  void observe(double passes, double gap) {
    // Less is not worth its copies of the state; more amplifies the noise of the random order.
    constexpr double kLeast = 0.2;
    constexpr double kMost = 0.9;
    marks_.push_back({passes, gap, marks_.empty() ? gap : std::fmin(gap, marks_.back().least)});
    if (length(marks_) <= changed_ + kWindow) return;
    const double rate = rate_over(kWindow, &Mark::gap);
    double share = share_;
    if (!(rate < 1)) {
      share = share_ > 0 ? share_ / 2 : kLeast;
    } else if (rate > critical_rate()) {
      const double root = std::sqrt(1 - plain_rate(rate));
      share = std::min((1 - root) / (1 + root), kMost);
    }
    if (share == share_ || (share_ == 0 && share < kLeast)) return;
    share_ = share;
    changed_ = length(marks_);
  }

  [[nodiscard]] double passes_spent() const { return marks_.back().passes - marks_.front().passes; }

  // To divide the gap by `ratio`. Until momentum has had time to work, it is given the best case.
  [[nodiscard]] double passes_to_gain(double ratio) const {
    constexpr Index kSweepsToSettle = 4 * kWindow;
    constexpr double kFinestRatio = 1e16;
    const Index sweeps = length(marks_);
    if (sweeps < 2 * kWindow || !(ratio > 1)) return 0;
    // One outlying row can raise a sweep's gap manyfold, which says nothing of the rate.
    double rate = rate_over(sweeps / 2, &Mark::least);
    if (!(rate < 1)) return sweeps < kSweepsToSettle ? 0 : std::numeric_limits<double>::max();
    if (sweeps < kSweepsToSettle) rate = std::min(rate, 1 - std::sqrt(1 - rate));
    const double passes_a_sweep = passes_spent() / static_cast<double>(sweeps - 1);
    return passes_a_sweep * std::log(std::min(ratio, kFinestRatio)) / (-2 * std::log(rate));
  }

 private:
  static constexpr Index kWindow = 3;  // sweeps over which a rate is measured

  struct Mark {
    double passes;
    double gap;
    double least;  // so far
  };

  // Of the error, which is the root of the gap, for each of the last few sweeps.
  [[nodiscard]] double rate_over(Index sweeps, double Mark::*gap) const {
    return std::pow(marks_.back().*gap / marks_[length(marks_) - 1 - sweeps].*gap,
                    0.5 / static_cast<double>(sweeps));
  }
  [[nodiscard]] double critical_rate() const { return 2 * share_ / (1 + share_); }
  [[nodiscard]] double plain_rate(double rate) const {
    return rate * rate / ((1 + share_) * rate - share_);
  }

  std::vector<Mark> marks_;
  Index changed_ = 1;  // the first sweep only fills the table
  double share_ = 0;
};

}  // namespace vrs
