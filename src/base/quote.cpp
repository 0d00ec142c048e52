#include "base/quote.hpp"

#include <array>

#include "base/text.hpp"

namespace vrs {
namespace {

bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

// Moves characters from `bytes` to the result until that has reached `room` bytes.
std::string take_escaped(std::string_view &bytes, std::size_t room) {
  std::string out;
  while (!bytes.empty() && out.size() < room) {
    const Character next = first_character(bytes);
    if (next.bytes == 0 || is_control(next.code)) {
      out += "\\x" + hexadecimal(static_cast<unsigned char>(bytes.front()), 2);
      bytes.remove_prefix(1);
    } else {
      out += bytes.substr(0, next.bytes);
      bytes.remove_prefix(next.bytes);
    }
  }
  return out;
}

}  // namespace

std::string quote_field(std::string_view bytes) {
  const std::string start = take_escaped(bytes, 40);
  return text("'", start, bytes.empty() ? "'" : "...'");
}

std::string shown_path(std::string_view path) {
  constexpr std::size_t kRoom = 200;
  const bool cut = path.size() > kRoom;
  if (cut) path.remove_prefix(path.size() - kRoom);
  return text(cut ? "..." : "", take_escaped(path, kRoom));
}

std::string shown_message(std::string_view message) {
  const std::string start = take_escaped(message, 400);
  return text(start, message.empty() ? "" : "...");
}

Character first_character(std::string_view bytes) {
  const char32_t lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC0 || lead >= 0xF8) return {};
  std::size_t count = 2;
  if (lead >= 0xE0) count = lead >= 0xF0 ? 4 : 3;
  if (bytes.size() < count) return {};
  char32_t code = lead & (0x7FU >> count);
  for (std::size_t at = 1; at < count; ++at) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    if ((byte & 0xC0U) != 0x80U) return {};
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kSmallest{0, 0, 0x80, 0x800, 0x10000};
  if (code < kSmallest[count] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  return {code, count};
}

std::string hexadecimal(char32_t value, std::size_t width) {
  std::string digits;
  for (; value != 0 || digits.size() < width; value >>= 4U) {
    digits.insert(digits.begin(), "0123456789ABCDEF"[value & 0xFU]);
  }
  return digits;
}

}  // namespace vrs
