#include "csv/reader.hpp"

#include <algorithm>

#include "base/quote.hpp"
#include "common/edit_distance.hpp"
#include "common/line_breaks.hpp"
#include "common/shown_text.hpp"
#include "csv/decoding.hpp"
#include "csv/numerals.hpp"

namespace vrs::csv {
namespace {

bool calls_itself_a_total(std::string_view cell) {
  if (!cell.empty() && cell.back() == ':') cell.remove_suffix(1);
  return equals_in_any_case(cell, "total") || equals_in_any_case(cell, "totals") ||
         equals_in_any_case(cell, "grand total") || equals_in_any_case(cell, "sum");
}

std::string separator_in_words(char separator) {
  return separator == '\t' ? "tabs" : separator == ' ' ? "spaces" : in_quotes({&separator, 1});
}

}  // namespace

Reader::Reader(std::string name, ByteReader bytes, const Dialect &dialect)
    : name_(std::move(name)),
      dialect_(dialect),
      text_(decoded(ByteStream(std::move(bytes)), encoding_is_assumed_)),
      layout_(find_layout(text_, dialect)),
      records_(text_, layout_.separator, layout_.header_line) {
  for (const std::string &spelling : dialect_.missing) {
    starts_missing_[static_cast<unsigned char>(spelling.front())] = true;
    longest_missing_ = std::max(longest_missing_, spelling.size());
  }
  read_header();
  list_findings();
}

void Reader::read_header() {
  text_.skip(layout_.header_offset);
  std::deque<Index> blank_lines;
  for (;; blank_lines.push_back(records_.line())) {
    if (!records_.next()) fail(VRS_ERROR_FORMAT, "it is empty, with no header and no rows");
    if (records_.used_width() > 0) break;
    if (records_.cells().size() > 1) empty_lines_.push_back(records_.line());
  }
  if (records_.cells().size() == 1) empty_lines_ = std::move(blank_lines);
  if (dialect_.header) empty_lines_.clear();

  const std::vector<std::string_view> &cells = records_.cells();
  header_.resize(layout_.row_names ? 1 : 0);
  least_width_ = header_.size() + records_.used_width();
  for (const std::string_view cell : cells) {
    // pandas gives such names to the columns that had none, and writes them out again.
    const bool named = dialect_.header && cell.rfind("Unnamed: ", 0) != 0;
    const std::string &name = header_.emplace_back(with_line_breaks(named ? cell : "", "\n"));
    if (valid_utf8_bytes(name) < name.size()) {
      fail(VRS_ERROR_FORMAT, "line ", records_.line(), ": the name ", in_quotes(name), kNotUtf8);
    }
  }
  row_is_waiting_ = !dialect_.header;
  for (const std::string &name : header_) {
    names_.push_back(name.empty() ? "column" + std::to_string(names_.size() + 1) : name);
    places_.emplace(names_.back(), names_.size() - 1);
  }
}

std::size_t Reader::place_of(const std::string &name, std::string_view purpose) const {
  const auto [first, last] = places_.equal_range(with_line_breaks(name, "\n"));
  if (first != last && std::next(first) == last) return first->second;
  if (first != last) {
    fail(VRS_ERROR_FORMAT, "columns ", first->second + 1, " and ", std::next(first)->second + 1,
         " are both named ", in_quotes(name), "; rename one, or leave both out");
  }
  std::string message = text("there is no column ", in_quotes(name), purpose);
  const std::string nearest = nearest_column(names_, name);
  message += nearest.empty() ? "; the columns are " + joined(names_, 2 * kScreenWidth)
                             : "; the nearest is " + in_quotes(nearest);
  if (nearest.empty() && std::any_of(header_.begin(), header_.end(), [](const std::string &cell) {
        return read_numeral(cell, '.').has_value();
      })) {
    message += "; if no line names them, set \"header\" to false";
  }
  fail(VRS_ERROR_FORMAT, message);
}

void Reader::select(const std::string &column, std::int32_t kind, Sheet &sheet) const {
  const bool is_first = place_of(column, "") == 0;
  const bool for_table = kind != VRS_CSV_VERBATIM;
  if (for_table && sheet.table_names.count(column) != 0)
    fail(VRS_ERROR_ARGUMENT, "column ", in_quotes(column), " is already selected");
  sheet.columns.push_back({column, kind, is_first && dialect_.header && header_[0].empty()});
  if (for_table) sheet.table_names.insert(column);
}

inline bool Reader::is_missing(std::string_view cell) const {
  if (cell.empty()) return true;
  return cell.size() <= longest_missing_ && starts_missing_[static_cast<unsigned char>(cell[0])] &&
         std::find(dialect_.missing.begin(), dialect_.missing.end(), cell) !=
             dialect_.missing.end();
}

void Reader::refuse_width() const {
  const std::size_t width = records_.cells().size();
  const char *advice = width > header_.size() ? "a cell that holds the separator needs quotes"
                       : width == 1
                           ? "remove any note that stands among or below the rows"
                           : "the row may be cut off; a missing value needs its separator too";
  fail(VRS_ERROR_FORMAT, "line ", records_.line(), " has ", counted(width, "cell"), ", but the ",
       dialect_.header ? "header" : "first row", " has ", header_.size(), " (split at ",
       separator_in_words(layout_.separator), "); ", advice);
}

void Reader::note_empty_record() {
  const bool has_cells = records_.cells().size() > 1;
  if (dialect_.keeps_empty_rows && (has_cells || header_.size() == 1)) {
    empty_lines_.push_back(records_.line());
  } else if (has_cells) {
    ++empty_rows_;
  }
}

// Editors and spreadsheets leave empty rows at the end of a table. Skipping those shifts no row.
void Reader::skip_empty_rows() {
  empty_rows_ += empty_lines_.size();
  empty_lines_.clear();
}

bool Reader::repeats_header() const {
  const std::vector<std::string_view> &cells = records_.cells();
  return std::equal(cells.begin(), cells.end(), header_.begin() + (layout_.row_names ? 1 : 0),
                    header_.end(), [](std::string_view cell, const std::string &name) {
                      return cell == name ||
                             (has_line_break(name) && with_line_breaks(cell, "\n") == name);
                    });
}

bool Reader::next_row() {
  while (records_.next()) {
    const std::vector<std::string_view> &cells = records_.cells();
    const std::size_t used = records_.used_width();
    // With one column, "" is how a writer tells a missing value from an empty line.
    if (used == 0 && !(header_.size() == 1 && records_.starts_with_quote())) {
      note_empty_record();
    } else if (repeats_header()) {
      skip_empty_rows();
      ++repeated_headers_;
    } else {
      if (cells.size() < least_width_ || used > header_.size()) refuse_width();
      total_line_ = calls_itself_a_total(cells.front()) ? records_.line() : 0;
      return true;
    }
  }
  skip_empty_rows();
  return false;
}

void Reader::read(Sheet &sheet, Index most_rows, Index most_bytes) {
  std::vector<std::size_t> places;
  places.reserve(sheet.columns.size());
  for (const SheetColumn &column : sheet.columns) {
    places.push_back(place_of(column.name, ", which the first file has"));
  }
  sheet.places.start_file(name_);
  sheet.has_semicolons = sheet.has_semicolons || layout_.separator == ';';
  if (!dialect_.keeps_empty_rows) empty_lines_.clear();
  const std::size_t start = records_.offset();
  for (Index rows = 0;
       rows < most_rows && static_cast<Index>(records_.offset() - start) < most_bytes; ++rows) {
    has_ended_ = has_ended_ || (!row_is_waiting_ && !next_row());
    if (has_ended_) break;
    row_is_waiting_ = !empty_lines_.empty();
    if (row_is_waiting_) {
      for (SheetColumn &column : sheet.columns) column.cells.append("");
      sheet.places.add_row(empty_lines_.front());
      empty_lines_.pop_front();
      continue;
    }
    const std::vector<std::string_view> &cells = records_.cells();
    for (std::size_t k = 0; k < places.size(); ++k) {
      SheetColumn &column = sheet.columns[k];
      const std::string_view cell = places[k] < cells.size() ? cells[places[k]] : "";
      column.cells.append(column.kind != VRS_CSV_VERBATIM && is_missing(cell) ? "" : cell);
    }
    sheet.places.add_row(records_.line());
  }
  list_findings();
}

void Reader::list_findings() {
  const std::string file = shown_path(name_) + ": ";
  warnings_.clear();
  if (total_line_ != 0)
    warnings_.push_back(
        text(file, "line ", total_line_, " looks like a total, but is read as a row"));
  notes_.clear();
  const auto note = [&](const auto &...parts) { notes_.push_back(text(file, parts...)); };
  if (encoding_is_assumed_)
    note("it is not UTF-8, so Windows-1252 is assumed; if names look wrong, convert it to UTF-8");
  if (layout_.separator != ',' && header_.size() > 1 && !dialect_.separator)
    note("the cells are split at ", separator_in_words(layout_.separator));
  if (layout_.has_title)
    note("skipped the text above the header, which is line ", layout_.header_line);
  if (empty_rows_ > 0) note("skipped ", counted(empty_rows_, "empty row"));
  if (repeated_headers_ > 0) note("skipped ", counted(repeated_headers_, "repeated header"));
}

}  // namespace vrs::csv
