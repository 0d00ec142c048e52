// Several inputs as one text, whose lines can be traced back to them.
#pragma once

#include <optional>

#include "input.hpp"

namespace vrs::cli {

// Counts line breaks as the library's reader does: LF, CRLF or CR.
class LineCounter {
 public:
  void count(std::string_view text);
  [[nodiscard]] std::int64_t lines() const { return lines_; }

 private:
  std::int64_t lines_ = 0;
  bool after_carriage_return_ = false;
};

// A file, or some whole lines of one.
struct TextPart {
  std::string path;
  std::function<ByteReader()> open;            // if empty, the whole file is read
  std::function<std::int64_t()> lines_before;  // in the file; called only for a message
};

// Opens each part when its turn comes, and ends each with a line break. Failures name their part.
class JoinedText {
 public:
  explicit JoinedText(std::vector<TextPart> parts) : parts_(std::move(parts)) {}

  // The first block of the first part, without using it up.
  std::string_view start();

  std::size_t read(char *buffer, std::size_t capacity);

  // "FILE: line N" for a line that has been read.
  [[nodiscard]] std::string place_of(std::int64_t line) const;

  // The part that was read last.
  [[nodiscard]] const std::string &latest_path() const;

  // See TextInput.
  void rule_out_damage();

 private:
  bool open_next();

  std::vector<TextPart> parts_;
  std::vector<std::int64_t> first_lines_;  // of the parts opened so far
  std::optional<TextInput> current_;
  LineCounter counter_;
};

}  // namespace vrs::cli
