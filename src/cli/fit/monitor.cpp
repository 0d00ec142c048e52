#include "monitor.hpp"

#include <algorithm>
#include <atomic>
#include <cinttypes>
#include <csignal>
#include <cstdio>
#include <ctime>

namespace vrs::cli {
namespace {

// The time of the first signal, or 0. A handler can reach nothing but a global.
std::atomic<std::time_t> first_signal{0};  // NOLINT(*-avoid-non-const-global-variables)
static_assert(decltype(first_signal)::is_always_lock_free);

// One request can arrive twice at once: timeout(1) signals both the child and its group.
extern "C" void on_signal(int number) {
  const std::time_t now = std::time(nullptr);
  std::time_t first = 0;
  const bool insists = !first_signal.compare_exchange_strong(first, now) && now - first >= 2;
  static_cast<void>(std::signal(number, insists ? SIG_DFL : on_signal));
  if (insists) static_cast<void>(std::raise(number));
}

std::int32_t was_signalled(void * /*user*/) { return first_signal != 0 ? 1 : 0; }

}  // namespace

Monitor::Monitor(const FitRequest &request, bool shows_progress) {
  call(vrs_options_set_cancel, request.options.get(), was_signalled, nullptr);
  for (const int number : {SIGINT, SIGTERM}) static_cast<void>(std::signal(number, on_signal));
  if (!shows_progress) return;
  // A quick fit of a table leaves the screen to its notes and coefficients.
  if (request.is_table && !request.arguments.has("progress"))
    silent_until_ += std::chrono::seconds(1);
  call(vrs_options_set_progress, request.options.get(), receive, this);
}

std::int32_t Monitor::receive(void *user, const vrs_record *record) noexcept {
  constexpr std::int64_t kAlwaysShown = 15;
  constexpr std::chrono::milliseconds kPause(250);
  auto &self = *static_cast<Monitor *>(user);
  const auto now = std::chrono::steady_clock::now();
  if (now < self.silent_until_) return 0;
  const bool is_news = record->path_length == 0 || record->fold > self.highest_fold_;
  self.highest_fold_ = std::max(self.highest_fold_, record->fold);
  if ((is_news && self.lines_ < kAlwaysShown) || now - self.last_line_ >= kPause) {
    self.print(*record);
    self.last_line_ = now;
    ++self.lines_;
  }
  return 0;
}

// NOLINTBEGIN(cert-err33-c): a fit does not depend on its progress being seen
void Monitor::print(const vrs_record &record) const {
  if (record.path_length > 0) {
    if (record.fold > 0) {
      std::fprintf(stderr, "fold %" PRId64 " of %" PRId64 ", ", record.fold, record.folds);
    } else if (record.folds > 0) {
      std::fputs("all rows, ", stderr);
    }
    std::fprintf(stderr, "penalty %" PRId64 " of %" PRId64 ": objective %.6g, gap %.1e\n",
                 record.path_index + 1, record.path_length, record.objective, record.gap);
    return;
  }
  if (lines_ == 0) {
    std::fputs("snapshot    passes        objective       gap   seconds  method\n", stderr);
  }
  std::fprintf(stderr, "%8" PRId64 " %9.1f %16.9e %9.1e %9.3f  %s\n", record.snapshot,
               record.passes, record.objective, record.gap, record.seconds, record.method);
}
// NOLINTEND(cert-err33-c)

}  // namespace vrs::cli
