#include "base/text.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace vrs {
namespace {

template <class... Format>
void append_number(std::string &out, Format... format) {
  std::array<char, 40> digits{};
  const auto end = std::to_chars(digits.data(), digits.data() + digits.size(), format...);
  out.append(digits.data(), end.ptr);
}

}  // namespace

void append_text(std::string &out, std::string_view part) { out.append(part); }

void append_text(std::string &out, double part) {
  if (std::isnan(part)) {
    out.append("NaN");
  } else {
    append_number(out, part);
  }
}

void append_text(std::string &out, Index part) { append_number(out, part); }

void append_text(std::string &out, Roughly part) {
  append_number(out, part.value, std::chars_format::scientific, 1);
}

}  // namespace vrs
