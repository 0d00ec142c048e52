#include "text.hpp"

#include <algorithm>
#include <array>

#include "common/edit_distance.hpp"

namespace vrs::cli {
namespace {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0 if it is not UTF-8
};

Character character_at(std::string_view text) {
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

std::size_t columns_of(char32_t code) {
  const auto within = [&](char32_t first, char32_t last) { return code >= first && code <= last; };
  if (within(0x300, 0x36F)) return 0;  // combining accents
  const bool east_asian = within(0x2E80, 0xD7A3) || within(0xF900, 0xFAFF) ||
                          within(0xFF01, 0xFF60) || within(0x20000, 0x3FFFF);
  return east_asian || within(0x1F300, 0x1FAFF) ? 2 : 1;
}

// The bytes of the longest start of printable `text` that fits in `width` columns.
std::size_t fitting_bytes(std::string_view text, std::size_t width) {
  std::size_t bytes = 0;
  for (std::size_t used = 0; bytes < text.size();) {
    const Character next = character_at(text.substr(bytes));
    used += columns_of(next.code);
    if (used > width) break;
    bytes += std::max<std::size_t>(next.bytes, 1);
  }
  return bytes;
}

}  // namespace

std::size_t valid_utf8_bytes(std::string_view text) {
  unsigned char bits = 0;
  for (const char letter : text) bits |= static_cast<unsigned char>(letter);
  if (bits < 0x80) return text.size();
  std::size_t valid = 0;
  while (valid < text.size()) {
    const std::size_t bytes = character_at(text.substr(valid)).bytes;
    if (bytes == 0) break;
    valid += bytes;
  }
  return valid;
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const Character next = character_at(text);
    const bool control = next.code < ' ' || (next.code >= 0x7F && next.code < 0xA0);
    shown += control ? "?" : text.substr(0, next.bytes);
    text.remove_prefix(std::max<std::size_t>(next.bytes, 1));
  }
  return shown;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostColumns = 48;
  const std::string shown = printable(text);
  const std::size_t bytes = fitting_bytes(shown, kMostColumns);
  return "'" + shown.substr(0, bytes) + (bytes < shown.size() ? "...'" : "'");
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const Character next = character_at(text);
    width += columns_of(next.code);
    text.remove_prefix(std::max<std::size_t>(next.bytes, 1));
  }
  return width;
}

std::string left_aligned(const std::string &text, std::size_t width) {
  return text + std::string(width - std::min(width, display_width(text)), ' ');
}

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  for (std::size_t bytes = fitting_bytes(text, width); bytes < text.size();
       bytes = fitting_bytes(text, width)) {
    const std::size_t space = text.substr(0, bytes + 1).rfind(' ');
    const bool at_space = space != text.npos && space > 0;
    lines.emplace_back(text.substr(0, at_space ? space : bytes));
    text.remove_prefix(at_space ? space + 1 : bytes);
  }
  lines.emplace_back(text);
  return lines;
}

std::string joined(const std::vector<std::string> &items, std::size_t width) {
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

std::string counted(std::size_t count, const std::string &noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::vector<std::string> split_at_commas(std::string_view list) {
  std::vector<std::string> items;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    items.emplace_back(list.substr(start, end - start));
    start = end + 1;
  }
  return items;
}

bool equals_in_any_case(std::string_view text, std::string_view known) {
  return std::equal(text.begin(), text.end(), known.begin(), known.end(),
                    [](char given, char wanted) { return lower_case(given) == wanted; });
}

}  // namespace vrs::cli
