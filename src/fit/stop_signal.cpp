#include "fit/stop_signal.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace vrs {

StopSignal::StopSignal(const Options &options)
    : cancel_(options.cancel), progress_(options.progress), max_seconds_(options.max_seconds) {}

Options StopSignal::bind(Options options) {
  options.max_seconds = std::max(0.0, seconds_left());
  options.cancel.user = this;
  options.cancel.function = [](void *user) -> std::int32_t {
    return static_cast<StopSignal *>(user)->poll_cancel() ? 1 : 0;
  };
  if (options.progress.function == nullptr) return options;
  options.progress.user = this;
  options.progress.function = [](void *user, const vrs_record *record) {
    auto &signal = *static_cast<StopSignal *>(user);
    const std::int32_t code = signal.progress_.function(signal.progress_.user, record);
    if (code != 0) signal.cancel();
    return code;
  };
  return options;
}

Conclusion StopSignal::poll() {
  if (poll_cancel()) return {VRS_STOPPED_CANCELLED, "cancelled by the caller"};
  if (seconds_left() > 0) return {};
  return {VRS_STOPPED_MAX_SECONDS, text("reached max_seconds = ", max_seconds_)};
}

bool StopSignal::poll_cancel() {
  if (cancel_.function != nullptr && std::this_thread::get_id() == caller_ && !cancelled_.load() &&
      cancel_.function(cancel_.user) != 0) {
    cancel();
  }
  return cancelled_.load();
}

double StopSignal::seconds_left() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  return max_seconds_ - elapsed.count();
}

}  // namespace vrs
