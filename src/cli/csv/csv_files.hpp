// The library's CSV reader, with the command's files, flags and wording.
#pragma once

#include <optional>
#include <set>

#include "cli/arguments.hpp"
#include "cli/input/input.hpp"

namespace vrs::cli {

// A command's own flags for tables, followed by those that say how a file is written.
FlagGroup with_dialect_flags(std::vector<Flag> flags);

class CsvFiles {
 public:
  // The `expected` names tell the header from a title. `empty_rows` is "skip" or "keep".
  CsvFiles(const Arguments &arguments, const std::vector<std::string> &expected,
           const char *empty_rows);
  CsvFiles(const CsvFiles &) = delete;
  CsvFiles &operator=(const CsvFiles &) = delete;

  void open(const std::string &path);
  [[nodiscard]] std::vector<std::string> list(const char *name) const;  // as vrs_csv_names()
  [[nodiscard]] std::int64_t integer(const char *name) const;           // as vrs_csv_get_int()
  [[nodiscard]] bool has(const std::string &name) const;
  // Fails without such a column. `purpose` completes "there is no column 'x', which ...".
  void require(const std::string &name, const std::string &purpose);
  // The columns that a flag lists. A name may hold commas if it is the flag's whole value.
  [[nodiscard]] std::vector<std::string> listed_by(const std::string &flag);

  void select(const std::string &name, std::int32_t kind);
  void read(std::int64_t most_rows = 0, std::int64_t most_bytes = 0);
  // On standard error: what was unusual about the file, once it has been read.
  void tell_findings(bool quiet) const;

  // The rest is about the latest table. Columns count in the order of their selection.
  Owned<vrs_table> take_table();
  [[nodiscard]] vrs_csv_column_info column(std::int64_t index) const;
  // "line N of FILE"; none if there is no such row.
  [[nodiscard]] std::optional<std::string> place_of(std::int64_t row) const;

 private:
  template <class... Values>
  void call_on_file(Values... function_and_arguments);

  const Arguments &arguments_;
  Owned<vrs_csv> csv_;
  std::optional<TextInput> input_;  // until it has ended
  LibraryReader reader_;
  std::set<std::string> names_;
};

// `message`, with any advice at its end about the reader's settings turned into advice about flags.
std::string with_flags(std::string message);

}  // namespace vrs::cli
