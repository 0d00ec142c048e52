#pragma once

#include <chrono>
#include <cstdint>

#include "vrsolver.h"

namespace vrs::cli {

// A table of snapshots on standard error: the first few, then a few a second.
class Progress {
 public:
  // Fits with `options` report here, so this must outlive them.
  Progress(vrs_options *options, bool on_path);
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress() = default;

 private:
  static std::int32_t receive(void *user, const vrs_record *record) noexcept;
  void print(const vrs_record &record) const;

  bool on_path_;
  std::int64_t lines_ = 0;
  std::chrono::steady_clock::time_point last_line_;
};

}  // namespace vrs::cli
