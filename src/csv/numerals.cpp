#include "csv/numerals.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "common/decimal.hpp"
#include "common/edit_distance.hpp"
#include "common/encoding.hpp"

namespace vrs::csv {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kMinusSign = "\u2212";
constexpr std::array kCurrencies{"$"sv, "\u20AC"sv, "\u00A3"sv, "\u00A5"sv, "\u20B9"sv};

// Moves the digits at the start of `cell` to `plain`, and gives their number.
std::size_t move_digits(std::string_view &cell, std::string &plain) {
  std::size_t count = 0;
  while (count < cell.size() && is_digit(cell[count])) ++count;
  plain += cell.substr(0, count);
  cell.remove_prefix(count);
  return count;
}

// The same for a whole number whose groups have three digits, or in India two before the last.
bool move_grouped_digits(std::string_view &cell, char mark, std::string &plain) {
  const bool may_lead = !cell.empty() && cell.front() != '0';
  const std::size_t first = move_digits(cell, plain);
  if (cell.empty() || cell.front() == mark) return true;
  for (const std::string_view gap :
       {mark == '.' ? ","sv : "."sv, " "sv, "'"sv, "\u00A0"sv, "\u202F"sv, "\u2019"sv}) {
    std::size_t group = 0;
    while (remove_prefix(cell, gap)) {
      group = move_digits(cell, plain);
      if (group != 2 && group != 3) return false;
    }
    if (group > 0) return group == 3 && may_lead && first >= 1 && first <= 3;
  }
  return true;
}

bool remove_currency(std::string_view &cell) {
  return std::any_of(kCurrencies.begin(), kCurrencies.end(),
                     [&](std::string_view sign) { return remove_prefix(cell, sign); });
}

}  // namespace

std::optional<double> read_numeral(std::string_view cell, char mark) {
  if (cell.empty()) return std::nullopt;
  if (mark == '.' || cell.find('.') == cell.npos) {
    if (const std::optional<double> value = parse_decimal(cell)) return value;
  }
  std::string plain;
  if (remove_prefix(cell, "-") || remove_prefix(cell, kMinusSign)) {
    plain = "-";
  } else if (remove_prefix(cell, "+")) {
    plain = "+";
  }
  if (!move_grouped_digits(cell, mark, plain)) return std::nullopt;
  if (remove_prefix(cell, {&mark, 1})) plain += '.';
  move_digits(cell, plain);
  if (!cell.empty() && cell.front() != 'e' && cell.front() != 'E') return std::nullopt;
  return parse_decimal(plain.append(cell));
}

std::optional<double> read_truth(std::string_view cell) {
  if (equals_in_any_case(cell, "true")) return 1;
  if (equals_in_any_case(cell, "false")) return 0;
  return std::nullopt;
}

bool is_formatted_number(std::string_view cell) {
  while (remove_currency(cell) || remove_prefix(cell, "(") || remove_prefix(cell, "-") ||
         remove_prefix(cell, " ") || remove_prefix(cell, "<") || remove_prefix(cell, ">")) {
  }
  const std::size_t end = cell.find_last_of("0123456789") + 1;
  std::string_view unit = cell.substr(end);
  cell = cell.substr(0, end);
  if (!read_numeral(cell, '.') && !read_numeral(cell, ',')) return false;
  return unit.empty() || unit.find_first_of(" %)-") == 0 || remove_prefix(unit, "\u00A0") ||
         remove_currency(unit);
}

bool means_missing_among_numbers(std::string_view cell) {
  static constexpr std::array kSpellings{
      "na"sv,      "n/a"sv,     "n.a."sv,  "null"sv,  "none"sv,   "nil"sv,    "missing"sv,
      "?"sv,       "."sv,       ".."sv,    "-"sv,     "--"sv,     "\u2013"sv, "\u2014"sv,
      "#div/0!"sv, "#value!"sv, "#ref!"sv, "#num!"sv, "#name?"sv, "#null!"sv};
  return std::any_of(kSpellings.begin(), kSpellings.end(),
                     [&](std::string_view known) { return equals_in_any_case(cell, known); });
}

}  // namespace vrs::csv
