#include "base/context.hpp"

#include <cmath>

namespace vrs {

double Context::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

int Context::parts_for(double operations) const {
  constexpr double kSmallestShare = 1e5;  // pays for starting a thread within a few passes
  return static_cast<int>(std::clamp<double>(operations / kSmallestShare, 1, pool_.size()));
}

void Context::request_stop(vrs_status status) {
  stop_ = status;
  collective_.request_stop(status);
}

void Context::poll() {
  if (!interruptible_) return;
  if (stop_ == VRS_OK && (limits_.cancel != nullptr || limits_.max_seconds < kInfinity)) {
    constexpr double kCancelInterval = 2e-3;
    const double now = seconds();
    if (now >= limits_.max_seconds) {
      request_stop(VRS_STOPPED_MAX_SECONDS);
    } else if (limits_.cancel != nullptr && now >= next_cancel_poll_) {
      next_cancel_poll_ = now + kCancelInterval;
      if (limits_.cancel(limits_.cancel_user) != 0) request_stop(VRS_STOPPED_CANCELLED);
    }
  }
  // Ranks poll at different places, so they throw only in poll_now() and check_passes().
  if (stop_ != VRS_OK && !collective_.sharded()) throw Interruption{stop_, 0};
}

void Context::poll_now() {
  next_cancel_poll_ = 0;
  poll();
  if (interruptible_ && collective_.agreed_stop().status != VRS_OK) throw collective_.agreed_stop();
}

void Context::restart_passes(double max_passes) {
  passes_ = 0;
  max_passes_ = max_passes;
}

void Context::check_passes(double passes) const {
  if (!interruptible_) return;
  if (collective_.agreed_stop().status != VRS_OK) throw collective_.agreed_stop();
  if (passes_left() < passes) throw Interruption{VRS_STOPPED_MAX_PASSES, 0};
}

void Context::reserve_memory(double bytes, std::string_view purpose) {
  if (bytes > memory_left()) {
    fail(VRS_ERROR_MEMORY, "max_memory is ", static_cast<Index>(limits_.max_memory),
         " bytes, but with ", purpose, " the fit needs at least ",
         static_cast<Index>(std::ceil(reserved_ + bytes)), " bytes");
  }
  reserved_ += bytes;
}

}  // namespace vrs
