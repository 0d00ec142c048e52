#include "progress.hpp"

#include <cinttypes>
#include <cstdio>

#include "cli/library.hpp"

namespace vrs::cli {

Progress::Progress(vrs_options *options, bool on_path) : on_path_(on_path) {
  call(vrs_options_set_progress, options, receive, this);
}

std::int32_t Progress::receive(void *user, const vrs_record *record) noexcept {
  constexpr std::int64_t kAlwaysShown = 15;
  constexpr std::chrono::milliseconds kPause(250);
  auto &self = *static_cast<Progress *>(user);
  const auto now = std::chrono::steady_clock::now();
  const bool early = self.lines_ < (self.on_path_ ? 1 : kAlwaysShown);
  if (early || now - self.last_line_ >= kPause) {
    self.print(*record);
    self.last_line_ = now;
    ++self.lines_;
  }
  return 0;
}

// NOLINTBEGIN(cert-err33-c): a fit does not depend on its progress being seen
void Progress::print(const vrs_record &record) const {
  if (lines_ == 0) {
    std::fprintf(stderr, "%ssnapshot    passes        objective       gap   seconds  method\n",
                 on_path_ ? "  fit  " : "");
  }
  if (on_path_) std::fprintf(stderr, "%5" PRId64 "  ", record.path_index);
  std::fprintf(stderr, "%8" PRId64 " %9.1f %16.9e %9.1e %9.3f  %s\n", record.snapshot,
               record.passes, record.objective, record.gap, record.seconds, record.method);
}
// NOLINTEND(cert-err33-c)

}  // namespace vrs::cli
