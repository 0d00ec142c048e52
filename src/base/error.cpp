#include "base/error.hpp"

#include <algorithm>
#include <charconv>
#include <new>
#include <stdexcept>

namespace vrs {

Error::Error(vrs_status status, std::string_view message, int rank) noexcept
    : report_(new (std::nothrow) vrs_error), status_(status), rank_(rank) {
  if (report_) write_message(*report_, message);
}

const char *Error::what() const noexcept {
  if (report_) return report_->message;
  return status_ == VRS_ERROR_MEMORY ? "out of memory" : "failed, with no memory left to say why";
}

void write_message(vrs_error &out, std::string_view message) noexcept {
  std::size_t kept = std::min(message.size(), sizeof out.message - 1);
  const auto continues = [&](std::size_t at) {
    return (static_cast<unsigned char>(message[at]) & 0xC0U) == 0x80U;
  };
  while (kept > 0 && kept < message.size() && continues(kept)) --kept;
  std::copy_n(message.data(), kept, out.message);
  out.message[kept] = '\0';
}

ShortText &ShortText::operator<<(std::string_view part) noexcept {
  const std::size_t kept = std::min(part.size(), letters_.size() - size_);
  std::copy_n(part.data(), kept, letters_.data() + size_);
  size_ += kept;
  return *this;
}

ShortText &ShortText::operator<<(Index part) noexcept {
  std::array<char, 24> digits{};
  const char *end = std::to_chars(digits.data(), digits.data() + digits.size(), part).ptr;
  return *this << std::string_view(digits.data(), end - digits.data());
}

Error current_error() noexcept {
  try {
    throw;
  } catch (const Error &error) {
    return error;
  } catch (const AllocationFailure &failure) {
    ShortText message;
    message << "out of memory: an array of " << failure.bytes << " bytes could not be allocated";
    return {VRS_ERROR_MEMORY, message.view()};
  } catch (const std::bad_alloc &) {
    return {VRS_ERROR_MEMORY, "out of memory"};
  } catch (const std::length_error &) {
    return {VRS_ERROR_MEMORY, "out of memory: an array would be too long"};
  } catch (const std::exception &error) {
    return {VRS_ERROR_INTERNAL, error.what()};
  } catch (...) {
    return {VRS_ERROR_INTERNAL, "an unknown exception was thrown"};
  }
}

Index checked_product(Index a, Index b) {
  constexpr Index kLongestArray = Index{1} << 59;
  Index product = 0;
  if (__builtin_mul_overflow(a, b, &product) || product > kLongestArray) {
    fail(VRS_ERROR_LIMIT, a, " times ", b, " elements exceed the limit of 2^59");
  }
  return product;
}

}  // namespace vrs
