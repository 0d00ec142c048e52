// Reads the rows of one CSV file into a sheet. Failures do not name the file.
#pragma once

#include <deque>
#include <map>

#include "csv/layout.hpp"
#include "csv/records.hpp"
#include "csv/sheet.hpp"

namespace vrs::csv {

class Reader {
 public:
  // Reads the header. The dialect must outlive the reader.
  Reader(std::string name, ByteReader bytes, const Dialect &dialect);
  Reader(const Reader &) = delete;
  Reader &operator=(const Reader &) = delete;

  [[nodiscard]] const std::string &name() const { return name_; }
  [[nodiscard]] bool has_ended() const { return has_ended_; }
  // The lists of vrs_csv_names().
  [[nodiscard]] const std::vector<std::string> &columns() const { return names_; }
  [[nodiscard]] const std::vector<std::string> &header() const { return header_; }
  [[nodiscard]] const std::vector<std::string> &notes() const { return notes_; }
  [[nodiscard]] const std::vector<std::string> &warnings() const { return warnings_; }

  // Adds one of the file's columns to `sheet`.
  void select(const std::string &column, std::int32_t kind, Sheet &sheet) const;

  // Appends rows to the columns of `sheet`, which are found by name. It stops at the end of the
  // file, or else after `most_rows` rows or about `most_bytes` bytes.
  void read(Sheet &sheet, Index most_rows, Index most_bytes);

 private:
  void read_header();
  void list_findings();
  void note_empty_record();
  void skip_empty_rows();
  [[nodiscard]] bool repeats_header() const;
  bool next_row();
  [[nodiscard]] std::size_t place_of(const std::string &name, std::string_view purpose) const;
  [[nodiscard]] bool is_missing(std::string_view cell) const;
  [[noreturn]] void refuse_width() const;

  std::string name_;
  const Dialect &dialect_;
  bool encoding_is_assumed_ = false;
  ByteStream text_;
  Layout layout_;
  Records records_;
  std::vector<std::string> header_;  // as written, but with a cell for any row names
  std::vector<std::string> names_;
  std::multimap<std::string, std::size_t> places_;
  // The first bytes and the greatest length of the spellings of a missing value. Few cells pass
  // both tests, so the others are not compared with each spelling.
  std::array<bool, 256> starts_missing_{};
  std::size_t longest_missing_ = 0;
  std::size_t least_width_ = 0;  // of a row: up to the last name
  bool row_is_waiting_ = false;  // the latest record is a row that has not been read
  bool has_ended_ = false;
  std::deque<Index> empty_lines_;  // of the empty rows before it, if they are kept
  std::size_t empty_rows_ = 0;
  std::size_t repeated_headers_ = 0;
  Index total_line_ = 0;  // of the latest row, if that calls itself a total
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
};

}  // namespace vrs::csv
