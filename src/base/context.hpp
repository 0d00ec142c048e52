#pragma once

#include <algorithm>
#include <chrono>
#include <string_view>

#include "base/collective.hpp"
#include "base/thread_pool.hpp"

namespace vrs {

struct Limits {
  double max_seconds = kInfinity;
  double max_memory = kInfinity;
  vrs_cancel_fn cancel = nullptr;
  void *cancel_user = nullptr;
};

struct Range {
  Index begin;
  Index end;
};

inline Range share_of(Index count, int part, int parts) {
  return {count * part / parts, count * (part + 1) / parts};
}

// What one call may use: its threads, ranks, time and memory, and the count of its passes.
class Context {
 public:
  Context(int threads, const Limits &limits, Collective &collective)
      : pool_(threads), limits_(limits), collective_(collective) {}

  ThreadPool &pool() { return pool_; }
  [[nodiscard]] int threads() const { return pool_.size(); }
  Collective &collective() { return collective_; }
  [[nodiscard]] double seconds() const;

  // The threads worth using for so many operations of about a nanosecond.
  [[nodiscard]] int parts_for(double operations) const;

  // Calls work(part, begin, end) on blocks that cover share(part), polling between them.
  template <class Share, class Work>
  void for_blocks(int parts, const Share &share, Index block, const Work &work) {
    pool_.run(parts, [&](int part) {
      const Range range = share(part);
      for (Index begin = range.begin; begin < range.end && !pool_.abandoned(); begin += block) {
        work(part, begin, std::min(begin + block, range.end));
        if (part == 0) poll();
      }
    });
  }

  // Calls work(i) for i = 0 .. count - 1 on this thread, polling now and then.
  template <class Work>
  void for_each(Index count, const Work &work) {
    constexpr Index kBetweenPolls = 256;
    for (Index i = 0; i < count; ++i) {
      if (i % kBetweenPolls == kBetweenPolls - 1) poll();
      work(i);
    }
  }

  // Cheap; for the calling thread. Throws an Interruption if a limit has been reached.
  void poll();
  // As poll(), but asks the cancel callback even if it has just been asked.
  void poll_now();
  // Ends the fit at the next poll, on every rank.
  void request_stop(vrs_status status);
  // Limits are not enforced while this is false, so that a fit always has a point to return.
  void set_interruptible(bool interruptible) { interruptible_ = interruptible; }

  void restart_passes(double max_passes);
  [[nodiscard]] double passes() const { return passes_; }
  [[nodiscard]] double passes_left() const { return max_passes_ - passes_; }
  // Throws an Interruption unless so many passes are left.
  void check_passes(double passes = 1) const;
  // For work that is done and was checked beforehand.
  void count_passes(double passes) { passes_ += passes; }
  // For work that is about to be done.
  void spend_passes(double passes) {
    check_passes(passes);
    count_passes(passes);
  }

  // Accounts for arrays before they are allocated: fails if they would exceed max_memory.
  void reserve_memory(double bytes, std::string_view purpose);
  void release_memory(double bytes) { reserved_ -= bytes; }
  [[nodiscard]] double memory_left() const { return limits_.max_memory - reserved_; }
  // Whether so much is left on every rank.
  bool has_memory(double bytes) { return collective_.max(bytes > memory_left() ? 1 : 0) == 0; }

 private:
  ThreadPool pool_;
  Limits limits_;
  Collective &collective_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_cancel_poll_ = 0;
  vrs_status stop_ = VRS_OK;
  bool interruptible_ = false;
  double passes_ = 0;
  double max_passes_ = kInfinity;
  double reserved_ = 0;
};

// Memory accounted for until the end of a scope.
class Reservation {
 public:
  Reservation(Context &context, double bytes, std::string_view purpose)
      : context_(context), bytes_(bytes) {
    context.reserve_memory(bytes, purpose);
  }
  Reservation(const Reservation &) = delete;
  Reservation &operator=(const Reservation &) = delete;
  ~Reservation() { context_.release_memory(bytes_); }

 private:
  Context &context_;
  double bytes_;
};

}  // namespace vrs
