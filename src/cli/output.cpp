#include "output.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <utility>

#include "library.hpp"

namespace vrs::cli {
namespace {

namespace fs = std::filesystem;

template <class... Format>
std::string format(double value, Format... how) {
  std::array<char, 400> digits;  // NOLINT(*-member-init): room for any double, and written below
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), value, how...).ptr};
}

bool is_file_path(const std::string &path) { return !path.empty() && path != "-"; }

bool same_file(const std::string &first, const std::string &second) {
  std::error_code error;
  if (fs::exists(first, error)) {
    return fs::is_regular_file(first, error) && fs::equivalent(first, second, error);
  }
  return fs::absolute(first, error).lexically_normal() ==
         fs::absolute(second, error).lexically_normal();
}

void check_writable(const std::string &path) {
  std::error_code error;
  if (fs::is_directory(path, error)) throw Failure(path + ": cannot write: it is a folder");
  const std::string folder = (fs::path(path).parent_path() / ".").string();
  if (access(fs::exists(path, error) ? path.c_str() : folder.c_str(), W_OK) != 0) {
    throw Failure(path + ": cannot write: " + std::strerror(errno));
  }
}

}  // namespace

Output::Output(const std::string &path)
    : name_(path == "-" ? "standard output" : path),
      file_(path == "-" ? stdout : std::fopen(path.c_str(), "w")) {
  if (file_ == nullptr) fail();
}

Output::~Output() {
  if (file_ != nullptr && file_ != stdout) static_cast<void>(std::fclose(file_));
}

Output &Output::operator<<(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
  return *this;
}

void Output::finish() {
  std::FILE *file = std::exchange(file_, nullptr);
  if ((file == stdout ? std::fflush(file) : std::fclose(file)) != 0) fail();
}

void Output::fail() const {
  const char *cause = std::strerror(errno);
  throw Failure(name_ + ": cannot write: " + cause);
}

void check_outputs(const std::vector<std::string> &outputs, std::vector<std::string> inputs) {
  for (const std::string &output : outputs) {
    if (!is_file_path(output)) continue;
    check_writable(output);
    const auto clashes = [&](const std::string &other) {
      return is_file_path(other) && same_file(output, other);
    };
    if (std::any_of(inputs.begin(), inputs.end(), clashes)) {
      throw Failure(output + ": writing it would replace another file that this command names");
    }
    inputs.push_back(output);
  }
}

void tell(std::string_view message) {
  static_cast<void>(
      std::fprintf(stderr, "vrsolver: %.*s\n", static_cast<int>(message.size()), message.data()));
}

std::string exact(double value) {
  const bool whole = std::abs(value) < 1e15 && value == std::trunc(value);
  return whole ? format(value, std::chars_format::fixed) : format(value);
}

std::string rounded(double value, int significant_digits) {
  return format(value, std::chars_format::general, significant_digits);
}

std::string scientific(double value, int decimals) {
  return format(value, std::chars_format::scientific, decimals);
}

std::string fixed(double value, int decimals) {
  return format(value, std::chars_format::fixed, decimals);
}

std::string right_aligned(const std::string &text, std::size_t width) {
  return std::string(width - std::min(width, text.size()), ' ') + text;
}

}  // namespace vrs::cli
