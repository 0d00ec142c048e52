// Checks UTF-8, and turns UTF-16 and UTF-32 into it.
#pragma once

#include <algorithm>
#include <array>

#include "common/byte_stream.hpp"

namespace vrs {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

inline bool is_line_break(char letter) { return letter == '\n' || letter == '\r'; }

inline bool remove_prefix(std::string_view &bytes, std::string_view prefix) {
  if (bytes.substr(0, prefix.size()) != prefix) return false;
  bytes.remove_prefix(prefix.size());
  return true;
}

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0 if it is not UTF-8
};

inline Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t bytes = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < bytes) return {};
  char32_t code = lead & (0x7FU >> bytes);
  for (const char letter : text.substr(1, bytes - 1)) {
    const auto next = static_cast<unsigned char>(letter);
    if ((next & 0xC0U) != 0x80U) return {};
    code = code << 6U | (next & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kSmallest{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  if (code < kSmallest.at(bytes) || code > 0x10FFFF || surrogate) return {};
  return {code, bytes};
}

// The number of bytes at the start that are valid UTF-8.
inline std::size_t valid_utf8_bytes(std::string_view text) {
  unsigned char bits = 0;
  for (const char letter : text) bits |= static_cast<unsigned char>(letter);
  if (bits < 0x80) return text.size();
  std::size_t valid = 0;
  while (valid < text.size()) {
    const std::size_t bytes = first_character(text.substr(valid)).bytes;
    if (bytes == 0) break;
    valid += bytes;
  }
  return valid;
}

inline void append_character(char32_t code, std::string &out) {
  if (code < 0x80) return out.push_back(static_cast<char>(code));
  unsigned rest = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;  // bytes of six bits each
  out.push_back(static_cast<char>(0xFF80U >> rest | code >> (6 * rest)));
  while (rest-- > 0) out.push_back(static_cast<char>(0x80U | (code >> (6 * rest) & 0x3FU)));
}

class Encoding {
 public:
  // The first character is a byte-order mark or ASCII, which shows the width and order of a unit.
  static Encoding of(std::string_view start) {
    for (const std::size_t width : {4U, 2U}) {
      if (start.size() < width) continue;
      for (const bool big_endian : {false, true}) {
        const Encoding candidate(width, big_endian);
        const char32_t first = candidate.unit_at(start.data());
        if (first == 0xFEFF || (first >= '\t' && first < 0x7F)) return candidate;
      }
    }
    return {};
  }

  Encoding() = default;

  [[nodiscard]] bool is_wide() const { return unit_bytes_ > 1; }

  [[nodiscard]] std::string wide_name() const {
    return "UTF-" + std::to_string(8 * unit_bytes_) + (big_endian_ ? "BE" : "LE");
  }

  // `bytes`, which are in this encoding, as UTF-8. A unit that is no character becomes U+FFFD,
  // unless `on_fault(offset)` throws.
  template <class OnFault>
  [[nodiscard]] ByteStream as_utf8(ByteStream bytes, OnFault on_fault) const {
    if (!is_wide()) return bytes;
    return converted(std::move(bytes), [*this, on_fault, offset = std::size_t{0}](
                                           ByteStream &wide, std::string &out) mutable {
      const std::string_view block = wide.peek(sizeof(char32_t));
      std::size_t used = append_valid_start(block, out);
      if (used == 0 && !block.empty()) {
        on_fault(offset);
        append_character(0xFFFD, out);
        used = std::min(unit_bytes_, block.size());
      }
      wide.skip(used);
      offset += used;
    });
  }

 private:
  Encoding(std::size_t unit_bytes, bool big_endian)
      : unit_bytes_(unit_bytes), big_endian_(big_endian) {}

  [[nodiscard]] char32_t unit_at(const char *bytes) const {
    char32_t unit = 0;
    for (std::size_t at = 0; at < unit_bytes_; ++at) {
      unit =
          unit << 8U | static_cast<unsigned char>(bytes[big_endian_ ? at : unit_bytes_ - 1 - at]);
    }
    return unit;
  }

  // Returns the number of bytes that made whole characters.
  std::size_t append_valid_start(std::string_view bytes, std::string &out) const {
    std::size_t used = 0;
    for (; used + unit_bytes_ <= bytes.size(); used += unit_bytes_) {
      char32_t code = unit_at(&bytes[used]);
      const bool starts_pair = unit_bytes_ == 2 && code >> 10U == 0xD800U >> 10U;
      if (starts_pair && used + 4 <= bytes.size()) {
        const char32_t low = unit_at(&bytes[used + 2]);
        if (low >> 10U != 0xDC00U >> 10U) break;
        code = 0x10000 + ((code & 0x3FFU) << 10U | (low & 0x3FFU));
        used += 2;
      }
      if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) break;
      append_character(code, out);
    }
    return used;
  }

  std::size_t unit_bytes_ = 1;
  bool big_endian_ = false;
};

// For text of numbers, whose parser names the line of any U+FFFD outside a comment.
inline ByteStream leniently_as_utf8(ByteStream bytes) {
  const Encoding encoding = Encoding::of(bytes.peek(sizeof(char32_t)));
  return encoding.as_utf8(std::move(bytes), [](std::size_t /*offset*/) {});
}

}  // namespace vrs
