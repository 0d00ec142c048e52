#pragma once

#include <algorithm>
#include <cmath>

#include "base/types.hpp"

namespace vrs {

// How a run of snapshots is going. It proves nothing: it only times the careful bounds, and tells
// when a method has stopped gaining.
class Progress {
 public:
  // `hope` is the quick bound's, and `rounding` the least change that the objective can show.
  void observe(double objective, double gradient_norm, double hope, double target,
               double rounding) {
    // A smaller gradient is progress too, since near the optimum the objective shows none.
    constexpr double kGradientGain = 0.9;
    // A method has gone flat once it would need thousands of such steps to gain the target, unless
    // the quick bound is still falling fast.
    constexpr double kFlatChange = 1e-4;
    constexpr double kFastFall = 0.3;
    const double noise = 8 * rounding;
    if (!std::isnan(objective_)) {
      const double change = std::abs(objective_ - objective);
      forecast_ = change < change_ && change_ < kInfinity ? change * change / change_ : change;
      change_ = change;
    }
    objective_ = objective;

    const bool gained =
        objective < best_objective_ - noise || gradient_norm < kGradientGain * best_gradient_;
    idle_ = gained ? 0 : idle_ + 1;
    if (gained) {
      best_objective_ = std::min(best_objective_, objective);
      best_gradient_ = std::min(best_gradient_, gradient_norm);
    }
    const bool flat =
        change_ <= std::max(kFlatChange * target, noise) && !(hope < kFastFall * hope_);
    flat_ = flat ? flat_ + 1 : 0;
    hope_ = hope;
    earlier_gap_ = gap_;
  }
  // The best bound on the latest snapshot so far.
  void note_gap(double gap) { gap_ = gap; }

  // The next change of the objective, if the last two go on as a geometric series.
  [[nodiscard]] double forecast() const { return forecast_; }
  [[nodiscard]] double hope() const { return hope_; }
  [[nodiscard]] bool gap_halved() const { return gap_ <= earlier_gap_ / 2; }
  // Snapshots in a row that gained nothing, and that changed next to nothing.
  [[nodiscard]] int idle() const { return idle_; }
  [[nodiscard]] int flat() const { return flat_; }

 private:
  double objective_ = kNaN;
  double hope_ = kInfinity;
  double gap_ = kInfinity;
  double earlier_gap_ = kInfinity;
  double change_ = kInfinity;
  double forecast_ = kInfinity;
  double best_objective_ = kInfinity;
  double best_gradient_ = kInfinity;
  int idle_ = 0;
  int flat_ = 0;
};

// Spaces out attempts that keep failing, so that they take a bounded share of the work.
class Backoff {
 public:
  bool due() {
    constexpr int kLongestPause = 64;
    if (wait_-- > 0) return false;
    wait_ = pause_ / 2;
    pause_ = std::min(pause_ + 1 + pause_ / 2, kLongestPause);
    return true;
  }

 private:
  int wait_ = 0;
  int pause_ = 0;
};

}  // namespace vrs
