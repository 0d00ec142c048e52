#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace vrs::cli {

// A file or, for the path "-", standard output. Every failure to write is reported.
class Output {
 public:
  explicit Output(const std::string &path = "-");
  Output(const Output &) = delete;
  Output &operator=(const Output &) = delete;
  ~Output();

  Output &operator<<(std::string_view text);

  // Only after this is it known that everything was written.
  void finish();

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::FILE *file_;
};

// Fails now, not after a long fit, if one of `outputs` cannot be written or would replace another
// or one of `inputs`. Empty paths and "-" are passed over.
void check_outputs(const std::vector<std::string> &outputs, std::vector<std::string> inputs);

// "vrsolver: `message`" on standard error.
void tell(std::string_view message);

// The shortest text that reads back exactly; whole numbers have no exponent.
std::string exact(double value);
std::string rounded(double value, int significant_digits);
std::string scientific(double value, int decimals);
std::string fixed(double value, int decimals);
std::string right_aligned(const std::string &text, std::size_t width);

}  // namespace vrs::cli
