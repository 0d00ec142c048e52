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

class NumberScanner {
 public:
  explicit NumberScanner(bool may_be_infinite) : may_be_infinite_(may_be_infinite) {}

  void take(char letter) {
    constexpr std::size_t kLongestWord = 4096;
    const bool completes_crlf = std::exchange(previous_, letter) == '\r' && letter == '\n';
    if (is_line_break(letter)) {
      end_word();
      in_comment_ = false;
      if (!completes_crlf) ++line_;
    } else if (in_comment_ || letter == '#' || letter == ' ' || letter == '\t') {
      end_word();
      in_comment_ = in_comment_ || letter == '#';
    } else {
      word_ += letter;
      if (word_.size() > kLongestWord) fail("a number runs past the limit of 4096 bytes");
    }
  }

  std::vector<double> finish() && {
    end_word();
    if (numbers_.empty()) throw Failure("it holds no numbers");
    return std::move(numbers_);
  }

 private:
  void end_word() {
    const std::string_view word = bare(word_);
    try {
      if (!word.empty()) append(parse_number(word, may_be_infinite_));
    } catch (const Failure &failure) {
      fail(failure.what());
    }
    word_.clear();
  }

  void append(double number) {
    if (numbers_.size() == numbers_.capacity()) {
      reserve_numbers(numbers_, 2 * static_cast<std::int64_t>(numbers_.size()) + 1);
    }
    numbers_.push_back(number);
  }

  [[noreturn]] void fail(const std::string &cause) const {
    throw Failure("line " + std::to_string(line_) + ": " + cause);
  }

  bool may_be_infinite_;
  std::vector<double> numbers_;
  std::string word_;
  std::int64_t line_ = 1;
  char previous_ = '\0';
  bool in_comment_ = false;
};

std::vector<double> scan(const std::string &path, bool may_be_infinite) {
  TextInput input(open_bytes(path), "a list of numbers");
  NumberScanner scanner(may_be_infinite);
  ByteStream &text = input.text();
  for (std::string_view block = text.peek(); !block.empty(); block = text.peek()) {
    try {
      for (const char letter : block) scanner.take(letter);
    } catch (const Failure &) {
      input.rule_out_damage();
      throw;
    }
    text.skip(block.size());
  }
  return std::move(scanner).finish();
}

}  // namespace

std::vector<double> read_numbers(const std::string &path, bool may_be_infinite) {
  return about_file(path, [&] { return scan(path, may_be_infinite); });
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
    numbers.push_back(about_file(flag, [&] { return parse_number(item.substr(first)); }));
  }
  return numbers;
}

}  // namespace vrs::cli
