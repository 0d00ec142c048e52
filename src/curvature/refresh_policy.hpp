// When a Hessian that serves several Newton steps is formed again.
//
// A stale Hessian wastes part of each step. It is refreshed once the waste has come to half of what
// a refresh costs. As with renting or buying, the total is then within a small factor of the best
// schedule's, however the fit goes on (Karlin, Manasse, Rudolph and Sleator, 1988).
#pragma once

#include <algorithm>
#include <cmath>

#include "base/types.hpp"

namespace vrs {

// Work may be in any unit, as long as all calls use the same.
class RefreshPolicy {
 public:
  // There is no Hessian, or it must not be used again. A new policy starts so.
  void expire() { expired_ = true; }
  [[nodiscard]] bool expired() const { return expired_; }
  void note_refresh() {
    expired_ = false;
    worked_ = wasted_ = 0;
  }

  // Work that a fresh Hessian would have saved altogether.
  void note_waste(double work) {
    worked_ += work;
    wasted_ += work;
  }
  // A step left the share `rate` of the error, where a fresh Hessian would have left `fresh_rate`.
  // It gained only log(rate) / log(fresh_rate) of the digits, and the rest of its work was waste.
  void note_step(double work, double rate, double fresh_rate) {
    wasted_share_ = rate > 0 ? std::clamp(1 - std::log(rate) / std::log(fresh_rate), 0.0, 1.0) : 0;
    worked_ += work;
    wasted_ += wasted_share_ * work;
  }

  [[nodiscard]] bool due(double cost) const { return expired_ || 2 * wasted_ >= cost; }
  // A caller that can foresee how much work is left need not wait for the waste: the refresh is due
  // if that work, wasted as the last step's was, would repay it. In case the forecast is wrong,
  // refreshes may still cost no more than twice the work between them.
  [[nodiscard]] bool due(double cost, double work_left) const {
    return expired_ || (wasted_share_ * work_left > cost && 2 * worked_ >= cost);
  }

 private:
  bool expired_ = true;
  double worked_ = 0;
  double wasted_ = 0;
  double wasted_share_ = 0;
};

}  // namespace vrs
