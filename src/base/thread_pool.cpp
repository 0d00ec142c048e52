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
namespace {

void relax_processor() {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  __asm__ volatile("yield");
#endif
}

}  // namespace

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

// Waking a sleeping thread costs about as much as a small pass, so spin briefly first.
template <class Condition>
void ThreadPool::await(const Condition &condition, Patience patience) {
  const auto sleep_at =
      std::chrono::steady_clock::now() + std::chrono::microseconds(patience.microseconds);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > sleep_at) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, condition);
      return;
    }
    patience.idle();
  }
}

void ThreadPool::wake() {
  const std::lock_guard lock(mutex_);
  changed_.notify_all();
}

void ThreadPool::start_workers(int count) {
  if (offers_.empty()) offers_ = std::vector<Offer>(size_);
  workers_.reserve(count);
  try {
    while (static_cast<int>(workers_.size()) < count) {
      workers_.emplace_back([this, part = threads_used()] { serve(part); });
    }
  } catch (const std::system_error &) {
    fail(VRS_ERROR_THREAD, "could not start thread ", threads_used() + 1, " of ", count + 1,
         "; lower the threads option");
  }
}

void ThreadPool::dispatch(int parts, const void *task, Trampoline call) {
  start_workers(parts - 1);
  task_ = task;
  call_ = call;
  unfinished_.store(parts - 1);
  for (int part = 1; part < parts; ++part) offers_[part].open.store(true);
  wake();
  perform(0);
  // The caller steals unstarted parts: on a busy machine a worker may wait long for a core.
  for (int part = 1; part < parts; ++part) take(part);
  // A yield here would give a whole time slice to another busy thread, at every pass.
  await([this] { return unfinished_.load() == 0; }, {100, relax_processor});
  if (abandoned_.exchange(false)) throw_failure();
}

// A lack of memory is thrown anew, as rethrow_exception() takes a size other than
// kSmallestException.
void ThreadPool::throw_failure() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  if (bytes_lacked_ > 0) throw AllocationFailure(std::exchange(bytes_lacked_, 0));
  throw std::bad_alloc();
}

void ThreadPool::serve(int part) {
  while (!closing_.load()) {
    // Nobody waits for an idle worker, and it may be on the caller's core, so it yields.
    await([&] { return offers_[part].open.load() || closing_.load(); },
          {1000, [] { std::this_thread::yield(); }});
    take(part);
  }
}

void ThreadPool::take(int part) {
  if (!offers_[part].open.exchange(false)) return;
  perform(part);
  if (unfinished_.fetch_sub(1) == 1) wake();
}

void ThreadPool::perform(int part) noexcept {
  try {
    call_(task_, part);
  } catch (const AllocationFailure &failure) {
    if (!abandoned_.exchange(true)) bytes_lacked_ = failure.bytes;
  } catch (const std::bad_alloc &) {
    abandoned_.store(true);
  } catch (...) {
    if (!abandoned_.exchange(true)) failure_ = std::current_exception();
  }
}

}  // namespace vrs
