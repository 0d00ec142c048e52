#include "fit/stop_signal.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace vrs {

Options StopSignal::bind(Options options) {
  options.max_seconds = std::max(0.0, seconds_left());
  options.cancel.user = this;
  options.cancel.function = [](void *user) -> std::int32_t {
    return static_cast<StopSignal *>(user)->poll_cancel() ? 1 : 0;
  };
  if (options.progress.function == nullptr) return options;
  options.progress.user = this;
  options.progress.function = [](void *user, const vrs_record *record) {
    return static_cast<StopSignal *>(user)->announce(*record);
  };
  return options;
}

void StopSignal::enter_fold(Index fold, Index folds) {
  fold_ = fold;
  folds_ = folds;
}

vrs_record StopSignal::placed(vrs_record record) const {
  record.path_length = path_length_;
  record.fold = fold_;
  record.folds = folds_;
  return record;
}

std::int32_t StopSignal::announce(const vrs_record &record) {
  const vrs_record whole = placed(record);
  if (!is_caller_) {
    const std::lock_guard lock(shared_.mutex);
    shared_.waiting.push_back(whole);
    return 0;
  }
  const std::int32_t code = shared_.progress.function(shared_.progress.user, &whole);
  if (code != 0) cancel();
  return code;
}

void StopSignal::relay_progress() {
  if (!is_caller_ || shared_.progress.function == nullptr) return;
  std::vector<vrs_record> records;
  {
    const std::lock_guard lock(shared_.mutex);
    records.swap(shared_.waiting);
  }
  for (const vrs_record &record : records) {
    if (shared_.cancelled.load()) return;
    if (shared_.progress.function(shared_.progress.user, &record) != 0) cancel();
  }
}

Conclusion StopSignal::poll() {
  if (poll_cancel()) return {VRS_STOPPED_CANCELLED, "cancelled by the caller"};
  if (seconds_left() > 0) return {};
  return {VRS_STOPPED_MAX_SECONDS, text("reached max_seconds = ", shared_.max_seconds)};
}

bool StopSignal::poll_cancel() {
  relay_progress();
  if (shared_.cancel.function != nullptr && is_caller_ && !shared_.cancelled.load() &&
      shared_.cancel.function(shared_.cancel.user) != 0) {
    cancel();
  }
  return shared_.cancelled.load();
}

double StopSignal::seconds_left() const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - shared_.start;
  return shared_.max_seconds - elapsed.count();
}

}  // namespace vrs
