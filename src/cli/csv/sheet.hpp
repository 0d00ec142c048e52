// The cells of the columns in use. They stay text until all of a column has shown what it is.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace vrs::cli {

// Where each row of a sheet came from.
class RowPlaces {
 public:
  void start_file(std::string name) { files_.push_back(std::move(name)); }
  void add_row(std::int64_t line) {
    const bool follows = !runs_.empty() && runs_.back().file + 1 == files_.size() &&
                         line - runs_.back().line == rows_ - runs_.back().row;
    if (!follows) runs_.push_back({rows_, line, files_.size() - 1});
    ++rows_;
  }

  [[nodiscard]] std::int64_t rows() const { return rows_; }
  // "FILE: line N" and "line N of FILE", for a row counted from 0.
  [[nodiscard]] std::string heading(std::int64_t row) const;
  [[nodiscard]] std::string phrase(std::int64_t row) const;

 private:
  // Rows on consecutive lines.
  struct Run {
    std::int64_t row;
    std::int64_t line;
    std::size_t file;
  };
  [[nodiscard]] Run place_of(std::int64_t row) const;

  std::vector<std::string> files_;
  std::vector<Run> runs_;
  std::int64_t rows_ = 0;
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
  [[nodiscard]] std::string_view at(std::int64_t row) const;  // slow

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
  enum class Kind : std::uint8_t {
    kEither,  // numbers if all are, and otherwise text
    kNumbers,
    kCodes,  // categories, which may be written as numbers
    kText,
    kVerbatim,  // text in which nothing means missing
  };

  std::string name;
  Kind kind = Kind::kEither;
  Cells cells;
};

struct Sheet {
  std::vector<SheetColumn> columns;
  RowPlaces places;
  bool has_semicolons = false;  // between cells, as where the decimal mark is a comma

  [[nodiscard]] std::int64_t rows() const { return places.rows(); }
};

}  // namespace vrs::cli
