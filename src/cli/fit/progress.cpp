#include "progress.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>

namespace vrs::cli {

Progress::Progress(const FitRequest &request) : silent_until_(std::chrono::steady_clock::now()) {
  // A quick fit of a table leaves the screen to its notes and coefficients.
  if (request.is_table && !request.arguments.has("progress"))
    silent_until_ += std::chrono::seconds(1);
  call(vrs_options_set_progress, request.options.get(), receive, this);
}

std::int32_t Progress::receive(void *user, const vrs_record *record) noexcept {
  constexpr std::int64_t kAlwaysShown = 15;
  constexpr std::chrono::milliseconds kPause(250);
  auto &self = *static_cast<Progress *>(user);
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
void Progress::print(const vrs_record &record) const {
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
