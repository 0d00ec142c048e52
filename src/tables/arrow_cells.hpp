// Reads single values of an Arrow array.
#pragma once

#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/quote.hpp"
#include "tables/arrow_abi.hpp"

namespace vrs {

struct ArrowType {
  enum Kind {
    kSigned,
    kUnsigned,
    kFloat,
    kDecimal,
    kBoolean,
    kString,
    kStringView,
    kDate,
    kNull,
    kStruct,
    kOther
  };

  static ArrowType parse(std::string_view format);

  [[nodiscard]] bool is_integer() const { return kind <= kUnsigned; }
  [[nodiscard]] bool is_number() const { return kind <= kBoolean; }
  [[nodiscard]] bool is_readable() const { return kind <= kNull; }

  Kind kind = kOther;
  int bytes = 0;  // of a value, or of a string's offset
  int scale = 0;  // a decimal is its integer over 10^scale
};

// Such as "timestamps (Arrow format 'tsu:')".
std::string describe_arrow_format(std::string_view format);

// Positions count from the array's offset. The interface gives no sizes of buffers, so only what
// the struct itself contradicts can be refused.
class ArrowCells {
 public:
  // `name` is the column's, for messages.
  ArrowCells(ArrowType type, const ArrowArray *array, std::string_view name);

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] bool is_valid(Index i) const {
    return validity_ != nullptr ? bit(validity_, i) : type_.kind != ArrowType::kNull;
  }

  // These need a valid position and a type to suit.
  [[nodiscard]] double number(Index i) const;
  [[nodiscard]] std::string_view bytes(Index i) const {
    return {cell(i), static_cast<std::size_t>(type_.bytes)};
  }
  // Of any readable type. Numbers and dates are spelled into `spelling`.
  [[nodiscard]] std::string_view text(Index i, std::string &spelling) const;

  template <class... Parts>
  [[noreturn]] void refuse(const Parts &...parts) const {
    fail(VRS_ERROR_DATA, "the Arrow array of ", quote_field(name_), " is malformed: ", parts...);
  }

 private:
  [[nodiscard]] bool bit(const char *bits, Index i) const {
    const auto at = static_cast<std::uint64_t>(offset_ + i);
    return (static_cast<unsigned char>(bits[at / 8]) >> (at % 8) & 1U) != 0;
  }
  [[nodiscard]] const char *buffer(Index index) const {
    return static_cast<const char *>(buffers_[index]);
  }
  [[nodiscard]] const char *cell(Index i) const { return values_ + (offset_ + i) * type_.bytes; }
  [[nodiscard]] Index signed_at(Index i) const;
  [[nodiscard]] std::uint64_t unsigned_at(Index i) const;
  [[nodiscard]] std::string_view string_at(Index i) const;
  [[nodiscard]] std::string_view view_at(Index i) const;

  ArrowType type_;
  std::string_view name_;
  Index size_ = 0;
  Index offset_ = 0;
  Index buffer_count_ = 0;
  const void *const *buffers_ = nullptr;
  const char *validity_ = nullptr;
  const char *values_ = nullptr;
};

}  // namespace vrs
