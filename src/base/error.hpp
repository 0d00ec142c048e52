#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "base/buffer.hpp"
#include "base/text.hpp"
#include "vrsolver.h"

namespace vrs {

// A negative status and its message. Making or copying one cannot fail: with no memory for the
// message, only that is lost. It is no std::exception, which would make it too large (see below).
class Error {
 public:
  static constexpr int kNoRank = -1;

  Error(vrs_status status, std::string_view message, int rank = kNoRank) noexcept;
  Error(const Error &other) noexcept : Error(other.status_, other.what(), other.rank_) {}
  Error(Error &&) noexcept = default;
  [[nodiscard]] vrs_status status() const noexcept { return status_; }
  // The rank that failed, once all have been told.
  [[nodiscard]] int rank() const noexcept { return rank_; }
  [[nodiscard]] const char *what() const noexcept;

 private:
  std::unique_ptr<vrs_error> report_;
  vrs_status status_;
  int rank_;
};

// With the heap exhausted, exceptions come from an emergency pool. That of GCC 12 and older does
// not coalesce blocks freed out of order, and terminates the process once it is too fragmented. So
// every exception thrown for lack of memory must fit the pool's smallest block.
inline constexpr std::size_t kSmallestException = 16;
static_assert(sizeof(Error) <= kSmallestException);
static_assert(sizeof(AllocationFailure) <= kSmallestException);

// Cuts the message to fit, at a character boundary.
void write_message(vrs_error &out, std::string_view message) noexcept;

// The exception being handled, of any type, as an Error.
Error current_error() noexcept;

// A message built in place, for when there may be no memory. What does not fit is dropped.
class ShortText {
 public:
  ShortText &operator<<(std::string_view part) noexcept;
  ShortText &operator<<(Index part) noexcept;
  [[nodiscard]] std::string_view view() const noexcept { return {letters_.data(), size_}; }

 private:
  std::array<char, sizeof(vrs_error::message)> letters_{};
  std::size_t size_ = 0;
};

template <class... Parts>
[[noreturn]] void fail(vrs_status status, const Parts &...parts) {
  throw Error(status, text(parts...));
}

// a * b for sizes, or VRS_ERROR_LIMIT if no array could be that long.
Index checked_product(Index a, Index b);

}  // namespace vrs
