// Recognises UTF-16 and UTF-32, and turns them into UTF-8.
#pragma once

#include <initializer_list>
#include <string_view>

namespace vrs {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

inline bool is_line_break(char letter) { return letter == '\n' || letter == '\r'; }

inline bool remove_prefix(std::string_view &bytes, std::string_view prefix) {
  if (bytes.substr(0, prefix.size()) != prefix) return false;
  bytes.remove_prefix(prefix.size());
  return true;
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

  // Only the end of a text may fall inside a unit. U+FFFD then lets a parser name the line.
  template <class Bytes>
  void append_as_utf8(std::string_view bytes, Bytes &out) const {
    if (!is_wide()) {
      out.insert(out.end(), bytes.begin(), bytes.end());
      return;
    }
    for (; bytes.size() >= unit_bytes_; bytes.remove_prefix(unit_bytes_)) {
      append_character(unit_at(bytes.data()), out);
    }
    if (!bytes.empty()) append_character(0xFFFD, out);
  }

  // Characters past U+FFFF can only be part of a comment or of an error, so U+FFFD stands for them.
  template <class Bytes>
  static void append_character(char32_t code, Bytes &out) {
    if (code > 0xFFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
    if (code < 0x80) return out.push_back(static_cast<char>(code));
    if (code < 0x800) {
      out.push_back(static_cast<char>(0xC0U | code >> 6U));
    } else {
      out.push_back(static_cast<char>(0xE0U | code >> 12U));
      out.push_back(static_cast<char>(0x80U | (code >> 6U & 0x3FU)));
    }
    out.push_back(static_cast<char>(0x80U | (code & 0x3FU)));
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

  std::size_t unit_bytes_ = 1;
  bool big_endian_ = false;
};

}  // namespace vrs
