#include "base/quote.hpp"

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

std::string hexadecimal(char32_t value, std::size_t width) {
  std::string digits;
  for (; value != 0 || digits.size() < width; value >>= 4U) {
    digits.insert(digits.begin(), "0123456789ABCDEF"[value & 0xFU]);
  }
  return digits;
}

}  // namespace vrs
