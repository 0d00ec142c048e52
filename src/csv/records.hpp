// Splits UTF-8 text into records and cells, by RFC 4180 with any separator and any line break.
#pragma once

#include <array>
#include <deque>
#include <vector>

#include "base/error.hpp"
#include "common/byte_stream.hpp"

namespace vrs::csv {

class Records {
 public:
  static constexpr std::size_t kMostBytes = std::size_t{1} << 26U;  // of one record

  // `line` is the number of the line that `text` is at.
  Records(ByteStream &text, char separator, Index line = 1);

  // False at the end of the text.
  bool next();
  // After next() has failed, passes over the line at which the record began.
  void skip_line();

  // Without their quotes and the blanks round them. Valid until the next record.
  [[nodiscard]] const std::vector<std::string_view> &cells() const { return cells_; }
  // The number of cells up to the last one that is not empty.
  [[nodiscard]] std::size_t used_width() const;
  [[nodiscard]] bool starts_with_quote() const { return starts_with_quote_; }
  // Where the record starts.
  [[nodiscard]] Index line() const { return line_; }
  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  // These give null if the record runs past the end of a window that is not the `last`.
  const char *split(std::string_view window, bool last);
  const char *take_quoted(const char *at, const char *end, bool last);

  const char *skip_blanks(const char *at) const;
  [[nodiscard]] bool ends_cell(char letter) const {
    return ends_cell_[static_cast<unsigned char>(letter)];
  }
  [[noreturn]] void refuse(const std::string &cause) const;

  ByteStream &text_;
  char separator_;
  std::array<bool, 256> ends_cell_{};
  std::vector<std::string_view> cells_;
  std::deque<std::string> rewritten_;  // the cells that differ from their text
  bool starts_with_quote_ = false;
  Index line_;
  Index lines_ = 0;  // that the record takes
  std::size_t offset_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace vrs::csv
