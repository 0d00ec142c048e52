#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <string>
#include <vector>

#include "options/options.hpp"

namespace vrs {

// A status and its message.
struct Conclusion {
  vrs_status status = VRS_OK;
  std::string message;
};

// Carries one call's cancel request and time limit to all of its fits, and their progress back.
// Each thread has a signal of its own, and only the caller's runs the callbacks. It is told so, and
// does not look at the thread's id: a coroutine, such as a Julia task, may come back from a
// callback on another thread.
class StopSignal {
 public:
  // What the signals of one call have in common. A request is never forgotten.
  struct Shared {
    explicit Shared(const Options &options)
        : cancel(options.cancel), progress(options.progress), max_seconds(options.max_seconds) {}

    Callback<vrs_cancel_fn> cancel;
    Callback<vrs_progress_fn> progress;
    double max_seconds;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    std::atomic<bool> cancelled{false};
    std::mutex mutex;
    std::vector<vrs_record> waiting;  // from workers, for the calling thread; under the mutex
  };

  StopSignal(Shared &shared, bool is_caller) : shared_(shared), is_caller_(is_caller) {}

  // `options` for a fit that starts now and obeys this signal.
  Options bind(Options options);

  // VRS_OK while work should go on.
  Conclusion poll();

  void cancel() { shared_.cancelled.store(true); }

  // Say where in the call this signal's fits are, for their records.
  void enter_path(Index length) { path_length_ = length; }
  void enter_fold(Index fold, Index folds);
  [[nodiscard]] vrs_record placed(vrs_record record) const;

  // On the calling thread, hands the workers' records to the progress callback. Every poll does.
  void relay_progress();

 private:
  std::int32_t announce(const vrs_record &record);
  bool poll_cancel();
  [[nodiscard]] double seconds_left() const;

  Shared &shared_;
  bool is_caller_;
  Index path_length_ = 0;
  Index fold_ = 0;
  Index folds_ = 0;
};

}  // namespace vrs
