// LIBSVM text in chunks of whole lines, whose rows may lack their labels.
#pragma once

#include "cli/input/data_files.hpp"

namespace vrs::cli {

class LibsvmChunks {
 public:
  LibsvmChunks(const std::string &path, const IndexBase &base);

  // An automatic index base depends on every row, so such text must be read whole.
  [[nodiscard]] bool can_be_cut() const { return base_.asked != VRS_INDEX_BASE_AUTO; }
  [[nodiscard]] bool is_labelled() const { return labelled_.value_or(true); }
  [[nodiscard]] bool has_more() const { return has_more_; }

  // Ends with the line that reaches either limit.
  TextData next(std::int64_t most_lines, std::size_t most_bytes);

  // The first blank line between rows without labels, which may be meant as a row; 0 for none.
  [[nodiscard]] std::int64_t doubtful_blank_line() const {
    return has_inner_blank_ ? first_blank_line_ : 0;
  }

 private:
  bool append_line(std::string &chunk);
  void supply_label(std::string &chunk, std::size_t start);

  std::string path_;
  TextInput input_;
  IndexBase base_;
  std::optional<bool> labelled_;  // as the first row is
  bool has_more_ = true;
  std::int64_t lines_ = 0;
  std::int64_t first_blank_line_ = 0;  // after the first row
  bool has_inner_blank_ = false;
};

}  // namespace vrs::cli
