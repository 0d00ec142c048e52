#include "interrupt.hpp"

#include <atomic>
#include <csignal>
#include <ctime>

#include "cli/library.hpp"

namespace vrs::cli {
namespace {

// The time of the first signal, or 0. A handler can reach nothing but a global.
std::atomic<std::time_t> first_signal{0};  // NOLINT(*-avoid-non-const-global-variables)
static_assert(decltype(first_signal)::is_always_lock_free);

// One request can arrive twice at once: timeout(1) signals both the child and its group.
extern "C" void on_signal(int number) {
  const std::time_t now = std::time(nullptr);
  std::time_t first = 0;
  const bool insists = !first_signal.compare_exchange_strong(first, now) && now - first >= 2;
  static_cast<void>(std::signal(number, insists ? SIG_DFL : on_signal));
  if (insists) static_cast<void>(std::raise(number));
}

std::int32_t was_signalled(void * /*user*/) { return first_signal != 0 ? 1 : 0; }

}  // namespace

void cancel_on_interrupt(vrs_options *options) {
  call(vrs_options_set_cancel, options, was_signalled, nullptr);
  for (const int number : {SIGINT, SIGTERM}) static_cast<void>(std::signal(number, on_signal));
}

}  // namespace vrs::cli
