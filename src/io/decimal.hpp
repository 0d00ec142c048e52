// Correctly rounded decimal numbers, read without the locale.
#pragma once

#include <array>
#include <cfloat>
#include <cstdint>
#include <optional>
#include <string_view>

namespace vrs {

inline bool is_digit(char letter) { return static_cast<unsigned char>(letter - '0') < 10; }

// The whole of `field` as a number, "nan" and "inf" included. Too large gives an infinity and too
// small gives 0.
std::optional<double> parse_decimal(std::string_view field);

// Appends the digits at `at` to `number`, which may wrap round, and returns their end.
inline const char *scan_digits(const char *at, std::uint64_t &number) {
  for (; is_digit(*at); ++at) number = number * 10 + static_cast<unsigned>(*at - '0');
  return at;
}

// The quick way through what most files hold: "-12.345" with 1 to 15 digits. These and the power of
// ten are exact doubles, so one division rounds correctly. Returns the number's end, or null for
// any other form. The text must end in something that is not part of a number.
inline const char *scan_short_decimal(const char *at, double &value) {
  static constexpr std::array<double, 16> kPowersOfTen{
      1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  static constexpr std::array<double, 2> kSigns{1, -1};
  constexpr bool kRoundsOnce = FLT_EVAL_METHOD == 0;

  const std::size_t negative = *at == '-' ? 1 : 0;
  const char *start = at + negative;
  std::uint64_t digits = 0;
  at = scan_digits(start, digits);
  auto count = static_cast<std::size_t>(at - start);
  std::size_t decimals = 0;
  if (*at == '.') {
    start = at + 1;
    at = scan_digits(start, digits);
    decimals = static_cast<std::size_t>(at - start);
    count += decimals;
  }
  if (count == 0 || count >= kPowersOfTen.size() || !kRoundsOnce) return nullptr;
  value = kSigns[negative] * static_cast<double>(static_cast<std::int64_t>(digits));
  value /= kPowersOfTen[decimals];
  return at;
}

}  // namespace vrs
