#include "warnings.hpp"

#include <cstdio>
#include <mutex>
#include <set>

namespace extension {

void warn(const std::string &text) {
  constexpr std::size_t kMostPrinted = 20;
  static std::mutex printing;
  static std::set<std::string> printed;
  const std::lock_guard lock(printing);
  if (printed.size() == kMostPrinted || !printed.insert(text).second) return;
  (void)std::fprintf(stderr, "vrsolver: warning: %s\n", text.c_str());
  if (printed.size() == kMostPrinted)
    (void)std::fputs("vrsolver: further warnings are not printed\n", stderr);
}

}  // namespace extension
