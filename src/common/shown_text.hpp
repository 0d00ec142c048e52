// Text from the user's files, as a message or a table on a terminal shows it.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "common/encoding.hpp"

namespace vrs {

inline constexpr std::size_t kScreenWidth = 80;

inline std::size_t columns_of(char32_t code) {
  const auto within = [&](char32_t first, char32_t last) { return code >= first && code <= last; };
  if (within(0x300, 0x36F)) return 0;  // combining accents
  const bool east_asian = within(0x2E80, 0xD7A3) || within(0xF900, 0xFAFF) ||
                          within(0xFF01, 0xFF60) || within(0x20000, 0x3FFFF);
  return east_asian || within(0x1F300, 0x1FAFF) ? 2 : 1;
}

// The bytes of the longest start of printable `text` that fits in `width` columns.
inline std::size_t fitting_bytes(std::string_view text, std::size_t width) {
  std::size_t bytes = 0;
  for (std::size_t used = 0; bytes < text.size();) {
    const Character next = first_character(text.substr(bytes));
    used += columns_of(next.code);
    if (used > width) break;
    bytes += std::max<std::size_t>(next.bytes, 1);
  }
  return bytes;
}

// With '?' for each control character and each byte that is not UTF-8.
inline std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const Character next = first_character(text);
    const bool control = next.code < ' ' || (next.code >= 0x7F && next.code < 0xA0);
    shown += control ? "?" : text.substr(0, next.bytes);
    text.remove_prefix(std::max<std::size_t>(next.bytes, 1));
  }
  return shown;
}

// For a message: printable, shortened, and in single quotes.
inline std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostColumns = 48;
  const std::string shown = printable(text);
  const std::size_t bytes = fitting_bytes(shown, kMostColumns);
  return "'" + shown.substr(0, bytes) + (bytes < shown.size() ? "...'" : "'");
}

// The columns that printable text takes on a terminal.
inline std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const Character next = first_character(text);
    width += columns_of(next.code);
    text.remove_prefix(std::max<std::size_t>(next.bytes, 1));
  }
  return width;
}

// "a, b, c", or "a, b and 7 more" if they do not all fit in `width` columns.
inline std::string joined(const std::vector<std::string> &items,
                          std::size_t width = std::string::npos) {
  const auto rest = [&](std::size_t shown) {
    return shown < items.size() ? " and " + std::to_string(items.size() - shown) + " more" : "";
  };
  std::string list;
  std::size_t used = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    const std::string next = (k > 0 ? ", " : "") + printable(items[k]);
    used += display_width(next);
    if (k > 0 && used + rest(k + 1).size() > width) return list + rest(k);
    list += next;
  }
  return list;
}

// "1 row", "2 rows".
inline std::string counted(std::size_t count, const std::string &noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace vrs
