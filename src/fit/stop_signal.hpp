#pragma once

#include <atomic>
#include <chrono>
#include <string>
#include <thread>

#include "fit/options.hpp"

namespace vrs {

// A status and its message.
struct Conclusion {
  vrs_status status = VRS_OK;
  std::string message;
};

// Carries one call's cancel request and time limit to all of its fits, on any thread. The caller's
// callbacks run only on the thread that made the signal, and a request is never forgotten.
class StopSignal {
 public:
  explicit StopSignal(const Options &options);

  // `options` for a fit that starts now and obeys this signal.
  Options bind(Options options);

  // VRS_OK while work should go on.
  Conclusion poll();

  void cancel() { cancelled_.store(true); }

 private:
  bool poll_cancel();
  [[nodiscard]] double seconds_left() const;

  Callback<vrs_cancel_fn> cancel_;
  Callback<vrs_progress_fn> progress_;
  double max_seconds_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::thread::id caller_ = std::this_thread::get_id();
  std::atomic<bool> cancelled_{false};
};

}  // namespace vrs
