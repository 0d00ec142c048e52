#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "base/types.hpp"

namespace vrs {

// The cores this process may run on; at least 1.
int available_cores();

// Workers for the length of one call: started when first needed, joined on destruction.
class ThreadPool {
 public:
  explicit ThreadPool(int size) : size_(size) {}
  ThreadPool(const ThreadPool &) = delete;
  ThreadPool &operator=(const ThreadPool &) = delete;
  ~ThreadPool();

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int threads_used() const { return static_cast<int>(workers_.size()) + 1; }

  // Calls task(part) for part = 0 .. parts - 1, at most size(). The caller does part 0, then any
  // whose worker has not begun, so a part must not wait for another to begin. Waits for all of
  // them, then rethrows the first exception.
  template <class Task>
  void run(int parts, const Task &task) {
    if (parts <= 1) {
      task(0);
      return;
    }
    dispatch(parts, &task,
             [](const void *erased, int part) { (*static_cast<const Task *>(erased))(part); });
  }

  // True once a part of the current run has thrown; the others should return soon.
  [[nodiscard]] bool abandoned() const { return abandoned_.load(std::memory_order_relaxed); }

 private:
  using Trampoline = void (*)(const void *task, int part);

  // Whether a part waits to be taken. A cache line each, since its worker spins on it.
  struct alignas(64) Offer {
    std::atomic<bool> open{false};
  };

  // How a thread waits before it sleeps.
  struct Patience {
    int microseconds;
    void (*idle)();
  };

  void dispatch(int parts, const void *task, Trampoline call);
  [[noreturn]] void throw_failure();
  void start_workers(int count);
  void serve(int part);
  void take(int part);
  void perform(int part) noexcept;
  template <class Condition>
  void await(const Condition &condition, Patience patience);
  void wake();

  int size_;
  std::vector<std::thread> workers_;
  std::vector<Offer> offers_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<int> unfinished_{0};
  std::atomic<bool> abandoned_{false};
  std::atomic<bool> closing_{false};
  const void *task_ = nullptr;
  Trampoline call_ = nullptr;
  std::exception_ptr failure_;  // none for a lack of memory
  Index bytes_lacked_ = 0;
};

}  // namespace vrs
