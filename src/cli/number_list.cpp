#include "number_list.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace vrs::cli {
namespace {

// strtod() is in the C locale, since the program never sets another.
double parse_number(const std::string &word) {
  char *end = nullptr;
  const double value = std::strtod(word.c_str(), &end);
  if (!word.empty() && end == word.c_str() + word.size() && std::isfinite(value)) return value;

  std::string shown = word.substr(0, 40);
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  const bool has_comma = word.find_first_of(",;") != std::string::npos;
  throw Failure(
      "'" + shown + "' is not a finite number" +
      (has_comma ? "; write decimal points, and put spaces or line breaks between numbers" : ""));
}

class NumberScanner {
 public:
  void take(char letter) {
    constexpr std::size_t kLongestWord = 4096;
    const bool completes_crlf = std::exchange(previous_, letter) == '\r' && letter == '\n';
    if (letter == '\n' || letter == '\r') {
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
    if (word_.empty()) return;
    try {
      numbers_.push_back(parse_number(word_));
    } catch (const Failure &failure) {
      fail(failure.what());
    }
    word_.clear();
  }

  [[noreturn]] void fail(const std::string &cause) const {
    throw Failure("line " + std::to_string(line_) + ": " + cause);
  }

  std::vector<double> numbers_;
  std::string word_;
  std::int64_t line_ = 1;
  char previous_ = '\0';
  bool in_comment_ = false;
};

bool remove_prefix(std::string_view &bytes, std::string_view prefix) {
  if (bytes.substr(0, prefix.size()) != prefix) return false;
  bytes.remove_prefix(prefix.size());
  return true;
}

std::vector<double> scan(const ByteReader &reader) {
  std::vector<char> block(std::size_t{1} << 16U);
  const auto next = [&] {
    return std::string_view(block.data(), reader(block.data(), block.size()));
  };
  std::string_view bytes = next();
  remove_prefix(bytes, "\xEF\xBB\xBF");
  // Numbers in UTF-16 are ASCII with a zero byte beside each character.
  const bool utf16 = remove_prefix(bytes, "\xFF\xFE") || remove_prefix(bytes, "\xFE\xFF");
  NumberScanner scanner;
  for (; !bytes.empty(); bytes = next()) {
    for (const char letter : bytes) {
      if (letter != '\0' || !utf16) scanner.take(letter);
    }
  }
  return std::move(scanner).finish();
}

}  // namespace

std::vector<double> read_numbers(const std::string &path) {
  return about_file(path, [&] { return scan(open_input(path)); });
}

std::vector<double> split_numbers(const std::string &flag, const std::string &list) {
  std::vector<double> numbers;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    try {
      numbers.push_back(parse_number(list.substr(start, end - start)));
    } catch (const Failure &failure) {
      throw Failure(flag + ": " + failure.what());
    }
    start = end + 1;
  }
  return numbers;
}

}  // namespace vrs::cli
