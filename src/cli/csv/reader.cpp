#include "reader.hpp"

#include <algorithm>

#include "cli/output.hpp"
#include "cli/text.hpp"
#include "common/edit_distance.hpp"
#include "common/line_breaks.hpp"
#include "decoding.hpp"
#include "numerals.hpp"

namespace vrs::cli {
namespace {

// Empty unless one differs from `name` only in case, or in a letter or two.
std::string nearest_column(const std::vector<std::string> &names, std::string name) {
  std::transform(name.begin(), name.end(), name.begin(), lower_case);
  std::size_t too_many = std::min<std::size_t>(2, name.size() / 2) + 1;
  std::string nearest;
  for (const std::string &other : names) {
    if (other.size() > name.size() + too_many) continue;
    if (const std::size_t edits = edit_distance(other, name); edits < too_many) {
      too_many = edits;
      nearest = other;
    }
  }
  return nearest;
}

bool calls_itself_a_total(std::string_view cell) {
  if (!cell.empty() && cell.back() == ':') cell.remove_suffix(1);
  return equals_in_any_case(cell, "total") || equals_in_any_case(cell, "totals") ||
         equals_in_any_case(cell, "grand total") || equals_in_any_case(cell, "sum");
}

std::string separator_in_words(char separator) {
  return separator == '\t' ? "tabs" : separator == ' ' ? "spaces" : in_quotes({&separator, 1});
}

}  // namespace

template <class Action>
auto CsvReader::guarded(Action action) {
  return about_file(path_, [&] {
    try {
      return action();
    } catch (const TextFault &) {
      input_.rule_out_damage();
      throw;
    }
  });
}

CsvReader::CsvReader(const std::string &path, ByteReader bytes, Dialect dialect,
                     const std::vector<std::string> &wanted)
    : path_(path), dialect_(std::move(dialect)), input_(about_file(path, [&] {
        return TextInput(std::move(bytes), "a CSV table", [&](ByteStream text) {
          return decoded(std::move(text), dialect_.encoding, encoding_is_assumed_);
        });
      })) {
  for (const std::string &spelling : dialect_.missing) {
    starts_missing_[static_cast<unsigned char>(spelling.front())] = true;
    longest_missing_ = std::max(longest_missing_, spelling.size());
  }
  guarded([&] { read_header(wanted); });
}

CsvReader::CsvReader(const std::string &path, Dialect dialect,
                     const std::vector<std::string> &wanted)
    : CsvReader(path, about_file(path, [&] { return open_bytes(path); }), std::move(dialect),
                wanted) {}

void CsvReader::read_header(const std::vector<std::string> &wanted) {
  layout_ = find_layout(input_.text(), dialect_, wanted);
  input_.text().skip(layout_.header_offset);
  records_ = std::make_unique<Records>(input_.text(), layout_.separator, layout_.header_line);
  std::deque<std::int64_t> blank_lines;
  for (;; blank_lines.push_back(records_->line())) {
    if (!records_->next()) throw TextFault("it is empty, with no header and no rows");
    if (records_->used_width() > 0) break;
    if (records_->cells().size() > 1) empty_lines_.push_back(records_->line());
  }
  if (records_->cells().size() == 1) empty_lines_ = std::move(blank_lines);
  if (dialect_.header) empty_lines_.clear();

  const std::vector<std::string_view> &cells = records_->cells();
  header_.resize(layout_.row_names ? 1 : 0);
  least_width_ = header_.size() + records_->used_width();
  for (const std::string_view cell : cells) {
    // pandas gives such names to the columns that had none, and writes them out again.
    const bool named = dialect_.header && cell.rfind("Unnamed: ", 0) != 0;
    const std::string &name = header_.emplace_back(with_line_breaks(named ? cell : "", "\n"));
    if (valid_utf8_bytes(name) < name.size()) {
      throw TextFault("line " + std::to_string(records_->line()) + ": the name " + in_quotes(name) +
                      kNotUtf8);
    }
  }
  row_is_waiting_ = !dialect_.header;
  for (const std::string &name : header_) {
    names_.push_back(name.empty() ? "column" + std::to_string(names_.size() + 1) : name);
    places_.emplace(names_.back(), names_.size() - 1);
  }
}

bool CsvReader::has(const std::string &name) const {
  return places_.count(with_line_breaks(name, "\n")) != 0;
}

std::size_t CsvReader::place_of(const std::string &name, const std::string &purpose) const {
  const auto [first, last] = places_.equal_range(with_line_breaks(name, "\n"));
  if (first != last && std::next(first) == last) return first->second;
  if (first != last) {
    throw TextFault("columns " + std::to_string(first->second + 1) + " and " +
                    std::to_string(std::next(first)->second + 1) + " are both named " +
                    in_quotes(name) + "; rename one, or leave both out");
  }
  std::string message = "there is no column " + in_quotes(name) + ", which " + purpose;
  const std::string nearest = nearest_column(names_, name);
  message += nearest.empty() ? "; the columns are " + joined(names_, 2 * kScreenWidth)
                             : "; the nearest is " + in_quotes(nearest);
  if (nearest.empty() && std::any_of(header_.begin(), header_.end(), [](const std::string &cell) {
        return read_numeral(cell, '.').has_value();
      })) {
    message += "; if no line names them, give --no-header";
  }
  throw TextFault(message);
}

void CsvReader::require(const std::string &name, const std::string &purpose) {
  if (!has(name)) guarded([&] { return place_of(name, purpose); });
}

std::vector<std::string> CsvReader::listed_by(const Arguments &arguments, const std::string &flag) {
  std::vector<std::string> names;
  for (const std::string &value : arguments.values(flag)) {
    for (const std::string &name : has(value) ? std::vector{value} : list_items(value)) {
      require(name, "--" + flag + " names");
      names.push_back(name);
    }
  }
  return names;
}

inline bool CsvReader::is_missing(std::string_view cell) const {
  if (cell.empty()) return true;
  return cell.size() <= longest_missing_ && starts_missing_[static_cast<unsigned char>(cell[0])] &&
         std::find(dialect_.missing.begin(), dialect_.missing.end(), cell) !=
             dialect_.missing.end();
}

void CsvReader::refuse_width() const {
  const std::size_t width = records_->cells().size();
  const char *advice = width > header_.size() ? "a cell that holds the separator needs quotes"
                       : width == 1
                           ? "remove any note that stands among or below the rows"
                           : "the row may be cut off; a missing value needs its separator too";
  throw TextFault("line " + std::to_string(records_->line()) + " has " + counted(width, "cell") +
                  ", but the " + (dialect_.header ? "header" : "first row") + " has " +
                  std::to_string(header_.size()) + " (split at " +
                  separator_in_words(layout_.separator) + "); " + advice);
}

void CsvReader::note_empty_record() {
  const bool has_cells = records_->cells().size() > 1;
  if (keeps_empty_rows_ && (has_cells || header_.size() == 1)) {
    empty_lines_.push_back(records_->line());
  } else if (has_cells) {
    ++empty_rows_;
  }
}

// Those at the end of a table are left by editors and spreadsheets, and move no other row.
void CsvReader::skip_empty_rows() {
  empty_rows_ += empty_lines_.size();
  empty_lines_.clear();
}

bool CsvReader::repeats_header() const {
  const std::vector<std::string_view> &cells = records_->cells();
  return std::equal(cells.begin(), cells.end(), header_.begin() + (layout_.row_names ? 1 : 0),
                    header_.end(), [](std::string_view cell, const std::string &name) {
                      return cell == name ||
                             (has_line_break(name) && with_line_breaks(cell, "\n") == name);
                    });
}

bool CsvReader::next_row() {
  while (records_->next()) {
    const std::vector<std::string_view> &cells = records_->cells();
    const std::size_t used = records_->used_width();
    // With one column, "" is how a writer tells a missing value from an empty line.
    if (used == 0 && !(header_.size() == 1 && records_->starts_with_quote())) {
      note_empty_record();
    } else if (repeats_header()) {
      skip_empty_rows();
      ++repeated_headers_;
    } else {
      if (cells.size() < least_width_ || used > header_.size()) refuse_width();
      total_line_ = calls_itself_a_total(cells.front()) ? records_->line() : 0;
      return true;
    }
  }
  skip_empty_rows();
  return false;
}

bool CsvReader::read(Sheet &sheet, std::int64_t most_rows, std::size_t most_bytes) {
  return guarded([&] {
    std::vector<std::size_t> places;
    places.reserve(sheet.columns.size());
    for (const SheetColumn &column : sheet.columns) {
      places.push_back(place_of(column.name, "the first file has"));
    }
    sheet.places.start_file(shown_name(path_));
    sheet.has_semicolons = sheet.has_semicolons || layout_.separator == ';';
    if (!keeps_empty_rows_) empty_lines_.clear();
    const std::size_t start = records_->offset();
    for (std::int64_t rows = 0; rows < most_rows && records_->offset() - start < most_bytes;
         ++rows) {
      if (!row_is_waiting_ && !next_row()) return false;
      row_is_waiting_ = !empty_lines_.empty();
      if (row_is_waiting_) {
        for (SheetColumn &column : sheet.columns) column.cells.append("");
        sheet.places.add_row(empty_lines_.front());
        empty_lines_.pop_front();
        continue;
      }
      const std::vector<std::string_view> &cells = records_->cells();
      for (std::size_t k = 0; k < places.size(); ++k) {
        SheetColumn &column = sheet.columns[k];
        const std::string_view cell = places[k] < cells.size() ? cells[places[k]] : "";
        const bool blank = column.kind != SheetColumn::Kind::kVerbatim && is_missing(cell);
        column.cells.append(blank ? "" : cell);
      }
      sheet.places.add_row(records_->line());
    }
    return true;
  });
}

void CsvReader::tell_findings(bool quiet) const {
  const std::string file = shown_name(path_) + ": ";
  if (total_line_ != 0) {
    tell("warning: " + file + "line " + std::to_string(total_line_) +
         " looks like a total, but is read as a row");
  }
  if (quiet) return;
  const auto note = [&](const std::string &finding) { tell("note: " + file + finding); };
  if (encoding_is_assumed_) {
    note("it is not UTF-8, so Windows-1252 is assumed; if names look wrong, give --encoding");
  }
  if (layout_.separator != ',' && header_.size() > 1 && !dialect_.separator) {
    note("the cells are split at " + separator_in_words(layout_.separator));
  }
  if (layout_.has_title) {
    note("skipped the text above the header, which is line " + std::to_string(layout_.header_line));
  }
  if (empty_rows_ > 0) note("skipped " + counted(empty_rows_, "empty row"));
  if (repeated_headers_ > 0) note("skipped " + counted(repeated_headers_, "repeated header"));
}

}  // namespace vrs::cli
