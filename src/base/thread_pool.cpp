#include "base/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

#ifdef __linux__
#include <sched.h>
#endif

#include "base/error.hpp"

namespace vrs {

int available_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return std::max(1, CPU_COUNT(&allowed));
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

ThreadPool::~ThreadPool() {
  if (workers_.empty()) return;
  closing_.store(true);
  wake();
  for (std::thread &worker : workers_) worker.join();
}

// Waking a sleeping thread costs about as much as a small pass, so stay awake briefly first.
template <class Condition>
void ThreadPool::await(const Condition &condition) {
  const auto sleep_at = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > sleep_at) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, condition);
      return;
    }
    std::this_thread::yield();
  }
}

void ThreadPool::wake() {
  const std::lock_guard lock(mutex_);
  changed_.notify_all();
}

void ThreadPool::start_workers(int count) {
  workers_.reserve(count);
  try {
    while (static_cast<int>(workers_.size()) < count) {
      workers_.emplace_back(
          [this, part = threads_used(), seen = generation_.load()] { serve(part, seen); });
    }
  } catch (const std::system_error &) {
    fail(VRS_ERROR_THREAD, "could not start thread ", threads_used() + 1, " of ", count + 1,
         "; lower the threads option");
  }
}

void ThreadPool::dispatch(int parts, const void *task, Trampoline call) {
  start_workers(parts - 1);
  parts_ = parts;
  task_ = task;
  call_ = call;
  busy_.store(static_cast<int>(workers_.size()));
  generation_.fetch_add(1);
  wake();
  perform(0);
  await([this] { return busy_.load() == 0; });
  if (abandoned_.exchange(false)) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::serve(int part, Index seen) {
  for (;; ++seen) {
    await([&] { return generation_.load() != seen || closing_.load(); });
    if (closing_.load()) return;
    if (part < parts_) perform(part);
    if (busy_.fetch_sub(1) == 1) wake();
  }
}

void ThreadPool::perform(int part) noexcept {
  try {
    call_(task_, part);
  } catch (...) {
    if (!abandoned_.exchange(true)) failure_ = std::current_exception();
  }
}

}  // namespace vrs
