#include "io/decimal.hpp"

#include <algorithm>
#include <charconv>

#include "base/types.hpp"

namespace vrs {
namespace {

// For a well-formed number outside the range of double: whether it is too large, not too small.
bool overflows(std::string_view number) {
  const std::size_t mark = std::min(number.find_first_of("eE"), number.size());
  const std::size_t point = std::min(number.find('.'), mark);
  const std::size_t first_digit = number.find_first_of("123456789");
  constexpr Index kHuge = Index{1} << 40;
  Index exponent = 0;
  for (const char letter : number.substr(mark)) {
    if (is_digit(letter)) exponent = std::min(exponent * 10 + (letter - '0'), kHuge);
  }
  if (number.find('-', mark) != std::string_view::npos) exponent = -exponent;
  return exponent + static_cast<Index>(point) - static_cast<Index>(first_digit) > 0;
}

}  // namespace

std::optional<double> parse_decimal(std::string_view field) {
  if (field.size() > 1 && field[0] == '+' && field[1] != '-') field.remove_prefix(1);
  const char *end = field.data() + field.size();
  double value = 0;
  const auto result = std::from_chars(field.data(), end, value);
  if (result.ec == std::errc::invalid_argument || result.ptr != end) return std::nullopt;
  if (result.ec == std::errc::result_out_of_range) {
    const double magnitude = overflows(field) ? kInfinity : 0;
    return field.front() == '-' ? -magnitude : magnitude;
  }
  return value;
}

}  // namespace vrs
