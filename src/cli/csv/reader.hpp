// Reads the rows of one CSV file into a sheet. Failures name the file.
#pragma once

#include <deque>
#include <map>

#include "cli/input/input.hpp"
#include "layout.hpp"
#include "records.hpp"
#include "sheet.hpp"

namespace vrs::cli {

class CsvReader {
 public:
  // Reads the header, which the `wanted` names help to find.
  CsvReader(const std::string &path, ByteReader bytes, Dialect dialect,
            const std::vector<std::string> &wanted);
  CsvReader(const std::string &path, Dialect dialect, const std::vector<std::string> &wanted);
  CsvReader(const CsvReader &) = delete;
  CsvReader &operator=(const CsvReader &) = delete;
  ~CsvReader() = default;

  // A column without a name is called by its position, as "column3".
  [[nodiscard]] const std::vector<std::string> &names() const { return names_; }
  [[nodiscard]] bool is_unnamed(std::size_t place) const { return header_[place].empty(); }
  [[nodiscard]] bool has(const std::string &name) const;
  // Fails without such a column. `purpose` completes "there is no column 'x', which ...".
  void require(const std::string &name, const std::string &purpose);
  // The columns that a flag lists. A name may hold commas if it is the flag's whole value.
  [[nodiscard]] std::vector<std::string> listed_by(const Arguments &arguments,
                                                   const std::string &flag);

  // From now on an empty row between others is a row of missing values, and is not skipped. With
  // several columns, a line without a separator is still no row.
  void keep_empty_rows() { keeps_empty_rows_ = true; }

  // Appends rows to the columns of `sheet`, which are found by name. It stops at the end of the
  // file and gives false, or else after `most_rows` rows or about `most_bytes` bytes.
  bool read(Sheet &sheet, std::int64_t most_rows = INT64_MAX, std::size_t most_bytes = SIZE_MAX);

  // On standard error: what was unusual about the file, once it has been read.
  void tell_findings(bool quiet) const;

 private:
  template <class Action>
  auto guarded(Action action);
  void read_header(const std::vector<std::string> &wanted);
  void note_empty_record();
  void skip_empty_rows();
  [[nodiscard]] bool repeats_header() const;
  bool next_row();
  [[nodiscard]] std::size_t place_of(const std::string &name, const std::string &purpose) const;
  [[nodiscard]] bool is_missing(std::string_view cell) const;
  [[noreturn]] void refuse_width() const;

  std::string path_;
  Dialect dialect_;
  bool encoding_is_assumed_ = false;
  TextInput input_;
  Layout layout_;
  std::unique_ptr<Records> records_;
  std::vector<std::string> header_;  // as written, but with a cell for any row names
  std::vector<std::string> names_;
  std::multimap<std::string, std::size_t> places_;
  // Few cells pass these two tests, which spares the rest a comparison with each spelling.
  std::array<bool, 256> starts_missing_{};
  std::size_t longest_missing_ = 0;
  std::size_t least_width_ = 0;  // of a row: up to the last name
  bool row_is_waiting_ = false;  // the latest record is a row that has not been read
  bool keeps_empty_rows_ = false;
  std::deque<std::int64_t> empty_lines_;  // of the empty rows before it, if they are kept
  std::size_t empty_rows_ = 0;
  std::size_t repeated_headers_ = 0;
  std::int64_t total_line_ = 0;  // of the latest row, if that calls itself a total
};

}  // namespace vrs::cli
