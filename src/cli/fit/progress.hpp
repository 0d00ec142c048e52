#pragma once

#include <chrono>
#include <cstdint>

#include "request.hpp"

namespace vrs::cli {

// Snapshots on standard error: the first few, then a few a second.
class Progress {
 public:
  // The request's fits report here, so this must outlive them.
  explicit Progress(const FitRequest &request);
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress() = default;

 private:
  static std::int32_t receive(void *user, const vrs_record *record) noexcept;
  void print(const vrs_record &record) const;

  std::int64_t lines_ = 0;
  std::int64_t highest_fold_ = -1;
  std::chrono::steady_clock::time_point silent_until_;
  std::chrono::steady_clock::time_point last_line_;
};

}  // namespace vrs::cli
