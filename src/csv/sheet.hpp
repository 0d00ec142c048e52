// The cells of the columns in use. They stay text until all of a column has shown what it is.
#pragma once

#include <cstdlib>
#include <cstring>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "base/types.hpp"
#include "vrsolver.h"

namespace vrs::csv {

// Where each row of a sheet came from.
class RowPlaces {
 public:
  struct Place {
    const std::string &file;
    Index line;
  };

  void start_file(std::string name) { files_.push_back(std::move(name)); }
  void add_row(Index line) {
    const bool follows = !runs_.empty() && runs_.back().file + 1 == files_.size() &&
                         line - runs_.back().line == rows_ - runs_.back().row;
    if (!follows) runs_.push_back({rows_, line, files_.size() - 1});
    ++rows_;
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Place of(Index row) const;  // counted from 0

 private:
  // Rows on consecutive lines.
  struct Run {
    Index row;
    Index line;
    std::size_t file;
  };

  std::vector<std::string> files_;
  std::vector<Run> runs_;
  Index rows_ = 0;
};

// Cells end to end, each with a NUL after it. An empty one is missing.
class Cells {
 public:
  void append(std::string_view cell) {
    if (cell.size() >= capacity_ - size_) grow(cell.size() + 1);
    char *const end = bytes_.get() + size_;
    std::memcpy(end, cell.data(), cell.size());
    end[cell.size()] = '\0';
    size_ += cell.size() + 1;
  }
  [[nodiscard]] std::string_view bytes() const { return {bytes_.get(), size_}; }
  [[nodiscard]] std::string_view at(Index row) const;  // slow

  // Calls `visit(cell)` for each that is not missing, for as long as that gives true.
  template <class Visit>
  void visit_present(Visit visit) const {
    for (const char *at = bytes_.get(); at != bytes_.get() + size_;) {
      const std::string_view cell(at);
      if (!cell.empty() && !visit(cell)) return;
      at += cell.size() + 1;
    }
  }

 private:
  struct Free {
    void operator()(char *bytes) const { std::free(bytes); }
  };
  void grow(std::size_t more);

  std::unique_ptr<char, Free> bytes_;  // from realloc(), which moves a large block without copying
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

// Files from two systems may give one text of several lines different line breaks. Where the form
// with LF is among the cells, it replaces the others. Any other text stays as it was written.
void unify_line_breaks(Cells &cells);

struct SheetColumn {
  std::string name;
  std::int32_t kind = VRS_CSV_AUTO;
  bool is_unnamed_first = false;  // in the header of the first file
  Cells cells = {};

  // What convert() found, as vrs_csv_column_info describes it.
  bool labels_rows = false;
  std::string first_text = {};
  std::string warning = {};

  // Whether its cells decide between numbers and text.
  [[nodiscard]] bool is_inferred() const { return kind == VRS_CSV_AUTO || kind == VRS_CSV_LABELS; }
};

struct Sheet {
  std::vector<SheetColumn> columns;
  std::set<std::string> table_names;  // of the columns that are not verbatim
  RowPlaces places;
  bool has_semicolons = false;  // between cells, as where the decimal mark is a comma

  [[nodiscard]] Index rows() const { return places.rows(); }
  // Both keep the columns.
  void clear_rows() noexcept;
  Sheet take_rows();
};

}  // namespace vrs::csv
