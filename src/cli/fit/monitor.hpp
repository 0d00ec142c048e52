#pragma once

#include <chrono>
#include <cstdint>

#include "request.hpp"

namespace vrs::cli {

// The callbacks of a fit. SIGINT and SIGTERM cancel it, and another one, seconds later, ends the
// program. Its progress goes to standard error: the first few snapshots, then a few a second.
class Monitor {
 public:
  // The request's fits report here, so this must outlive them.
  Monitor(const FitRequest &request, bool shows_progress);
  Monitor(const Monitor &) = delete;
  Monitor &operator=(const Monitor &) = delete;

 private:
  static std::int32_t receive(void *user, const vrs_record *record) noexcept;
  void print(const vrs_record &record) const;

  std::int64_t lines_ = 0;
  std::int64_t highest_fold_ = -1;
  std::chrono::steady_clock::time_point silent_until_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point last_line_;
};

}  // namespace vrs::cli
