#include "number_list.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

#include "cli/output.hpp"
#include "cli/text.hpp"
#include "common/decimal.hpp"
#include "common/encoding.hpp"

namespace vrs::cli {
namespace {

// As printf("%a") writes it, which keeps every bit.
std::optional<double> parse_hexadecimal(std::string_view word) {
  const bool negative = !remove_prefix(word, "+") && remove_prefix(word, "-");
  if (!remove_prefix(word, "0x") && !remove_prefix(word, "0X")) return std::nullopt;
  double value = 0;
  const char *const end = word.data() + word.size();
  const auto result = std::from_chars(word.data(), end, value, std::chars_format::hex);
  if (result.ec != std::errc() || result.ptr != end || word.front() == '-' ||
      !std::isfinite(value)) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

double parse_number(std::string_view word, bool may_be_infinite = false) {
  if (const auto value = parse_decimal(word)) {
    if (std::isfinite(*value) || (may_be_infinite && std::isinf(*value))) return *value;
  }
  if (const auto value = parse_hexadecimal(word)) return *value;

  std::string shown(word.substr(0, 40));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  const char *advice = "";
  if (word.find_first_of(",;") != word.npos) {
    advice = "; write decimal points, and put spaces or line breaks between numbers";
  } else if (word.find_first_of("0123456789") == word.npos) {
    advice = "; no value may be missing, and a heading starts with #";
  }
  throw Failure("'" + shown + "' is not a finite number" + advice);
}

// Without what a spreadsheet, an editor or `cat` may have put round a number.
std::string_view bare(std::string_view word) {
  constexpr char kDosEndOfFile = 0x1A;
  remove_prefix(word, kByteOrderMark);
  if (!word.empty() && word.back() == kDosEndOfFile) word.remove_suffix(1);
  if (word.size() > 1 && (word.back() == ',' || word.back() == ';')) word.remove_suffix(1);
  const bool quoted = word.size() > 2 && word.front() == '"' && word.back() == '"';
  return quoted ? word.substr(1, word.size() - 2) : word;
}

}  // namespace

std::vector<double> read_numbers(const std::string &path, bool may_be_infinite) {
  constexpr std::size_t kLongestWord = 4096;
  TextInput input(path, "a list of numbers");
  std::vector<double> numbers;
  std::string word;
  std::int64_t line = 1;
  char previous = '\0';
  bool in_comment = false;
  const auto take = [&](char letter) {
    in_comment = !is_line_break(letter) && (in_comment || letter == '#');
    if (in_comment || is_line_break(letter) || letter == ' ' || letter == '\t') {
      if (const std::string_view number = bare(word); !number.empty()) {
        if (numbers.size() == numbers.capacity()) reserve_numbers(numbers, 2 * numbers.size() + 1);
        numbers.push_back(parse_number(number, may_be_infinite));
      }
      word.clear();
    } else {
      word += letter;
      if (word.size() > kLongestWord) throw Failure("a number runs past the limit of 4096 bytes");
    }
    const bool completes_crlf = std::exchange(previous, letter) == '\r' && letter == '\n';
    if (is_line_break(letter) && !completes_crlf) ++line;
  };
  for (bool ended = false; !ended;) {
    const std::string_view block = input.text().peek();
    ended = block.empty();
    try {
      for (const char letter : ended ? "\n" : block) take(letter);
    } catch (const Failure &failure) {
      input.rule_out_damage();
      throw Failure(shown_name(path) + ": line " + std::to_string(line) + ": " + failure.what());
    }
    input.text().skip(block.size());
  }
  if (numbers.empty()) throw Failure(shown_name(path) + ": it holds no numbers");
  return numbers;
}

std::vector<std::int32_t> whole_numbers(const double *numbers, std::int64_t count,
                                        const std::string &what) {
  std::vector<std::int32_t> whole(static_cast<std::size_t>(count));
  for (std::size_t k = 0; k < whole.size(); ++k) {
    const double number = numbers[k];
    if (number < 0 || number > INT32_MAX || number != std::trunc(number)) {
      throw Failure(what + " " + std::to_string(k) + " is " + exact(number) +
                    "; it must be a whole number from 0 to 2147483647");
    }
    whole[k] = static_cast<std::int32_t>(number);
  }
  return whole;
}

std::vector<double> split_numbers(const std::string &flag, const std::string &list) {
  std::vector<double> numbers;
  for (const std::string &item : split_at_commas(list)) {
    const std::size_t first = std::min(item.find_first_not_of(" \t\r\n"), item.size());
    numbers.push_back(about(flag, [&] { return parse_number(item.substr(first)); }));
  }
  return numbers;
}

}  // namespace vrs::cli
