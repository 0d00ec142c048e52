// The extension interface cannot raise a warning, so warnings go to standard error.
#pragma once

#include <chrono>
#include <cstdio>
#include <mutex>
#include <set>
#include <string>

namespace extension {

// A query may have thousands of groups, so within a minute each text is printed once, and only the
// first few are.
inline void warn(const std::string &text) {
  constexpr std::size_t kMostPrinted = 20;
  static std::mutex printing;
  static std::set<std::string> printed;
  static std::chrono::steady_clock::time_point since;
  const std::lock_guard lock(printing);
  if (const auto now = std::chrono::steady_clock::now(); now - since > std::chrono::minutes(1)) {
    printed.clear();
    since = now;
  }
  if (printed.size() == kMostPrinted || !printed.insert(text).second) return;
  (void)std::fprintf(stderr, "vrsolver: warning: %s\n", text.c_str());
  if (printed.size() == kMostPrinted)
    (void)std::fputs("vrsolver: further warnings are left out for a minute\n", stderr);
}

}  // namespace extension
