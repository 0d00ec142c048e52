#include "output.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

#include "common/byte_stream.hpp"
#include "common/file_writer.hpp"
#include "library.hpp"
#include "output_paths.hpp"

namespace vrs::cli {
namespace {

template <class... Format>
std::string format(double value, Format... how) {
  std::array<char, 400> digits;  // NOLINT(*-member-init): room for any double, and written below
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), value, how...).ptr};
}

}  // namespace

Output::Output(const std::string &path) : name_(path == "-" ? "standard output" : path) {
  if (path == "-") return;
  about(name_, [&] {
    file_ = std::make_unique<FileWriter>(path_to_write(path), IfIrreplaceable::kOverwrite);
  });
}

Output::Output(StandardError /*tag*/) : name_("standard error"), stream_(stderr) {}

Output::~Output() = default;

Output &Output::operator<<(std::string_view text) {
  pending_.append(text);
  if (pending_.size() >= kBlockBytes) flush();
  return *this;
}

void Output::finish() {
  flush();
  if (file_) about(name_, [&] { file_->commit(); });
}

void Output::flush() {
  about(name_, [&] {
    if (file_) return file_->write(pending_);
    if (std::fwrite(pending_.data(), 1, pending_.size(), stream_) != pending_.size() ||
        std::fflush(stream_) != 0) {
      throw FileError("write");
    }
  });
  pending_.clear();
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
