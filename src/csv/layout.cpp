#include "csv/layout.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "common/encoding.hpp"
#include "common/line_breaks.hpp"
#include "csv/numerals.hpp"
#include "csv/records.hpp"

namespace vrs::csv {
namespace {

constexpr std::size_t kSampleLines = 200;

using NameSet = std::set<std::string>;  // with LF for any line break

// What the search for the header needs to know of a record that is not empty.
struct Shape {
  std::size_t offset = 0;
  Index line = 0;
  std::size_t width = 0;
  std::size_t used_width = 0;
  std::size_t filled = 0;
  std::size_t matches = 0;  // wanted names
  bool has_number = false;
  bool starts_with_quote = false;
};

// The first kSampleLines, or as many as there are in a megabyte, but at least three.
std::string_view sample_of(ByteStream &text) {
  constexpr std::size_t kEnoughBytes = std::size_t{1} << 20U;
  std::size_t lines = 0;
  for (std::size_t at = 0;; ++at) {
    const std::string_view window = text.peek(at + 2);
    if (at == window.size() || at > Records::kMostBytes) return window;
    if (!is_line_break(window[at]) || window.substr(at, 2) == "\r\n") continue;
    if (++lines == kSampleLines || (lines > 2 && at > kEnoughBytes))
      return window.substr(0, at + 1);
  }
}

Shape shape_of(const Records &records, const NameSet &wanted) {
  Shape shape{records.offset(), records.line(), records.cells().size(), records.used_width()};
  shape.starts_with_quote = records.starts_with_quote();
  NameSet found;
  for (const std::string_view cell : records.cells()) {
    if (cell.empty()) continue;
    ++shape.filled;
    if (std::string name = with_line_breaks(cell, "\n"); wanted.count(name) != 0) {
      found.insert(std::move(name));
    } else if (!shape.has_number) {
      shape.has_number = read_numeral(cell, '.') || read_numeral(cell, ',');
    }
  }
  shape.matches = found.size();
  return shape;
}

std::vector<Shape> shapes_of(std::string_view sample, char separator, const NameSet &wanted) {
  ByteStream text(reader_of(sample));
  Records records(text, separator);
  std::vector<Shape> shapes;
  for (bool more = true; more;) {
    try {
      more = records.next();
      if (more && records.used_width() > 0) shapes.push_back(shape_of(records, wanted));
    } catch (const Error &) {
      records.skip_line();  // a title need not be CSV, and a row's fault is told when it is read
    }
  }
  return shapes;
}

// A title fills under half of the columns, or has fewer of the wanted names than the header.
std::vector<Shape>::const_iterator header_among(const std::vector<Shape> &shapes) {
  std::map<std::size_t, std::size_t> counts;
  std::pair<std::size_t, std::size_t> commonest;  // count and width
  for (const Shape &shape : shapes) {
    commonest = std::max(commonest, {++counts[shape.used_width], shape.used_width});
  }
  const std::size_t usual = commonest.second;
  const auto spans = [&](const Shape &shape) {
    return 2 * shape.filled >= usual && (shape.used_width > 1 || usual == 1);
  };
  auto header = std::find_if(shapes.begin(), shapes.end(), spans);
  for (auto shape = header; shape != shapes.end(); ++shape) {
    if (spans(*shape) && !shape->has_number && shape->matches > header->matches) header = shape;
  }
  // A header far narrower than its rows is a fault, to be told when they are read.
  const bool none = header == shapes.end() || header->matches < shapes.front().matches;
  return none ? shapes.begin() : header;
}

struct Candidate {
  Layout layout;
  std::size_t matches = 0;
  bool splits = false;  // into several columns, and most rows fit the header
  double fitting_share = 0;

  [[nodiscard]] auto merit() const { return std::tie(matches, splits, fitting_share); }
};

Candidate try_separator(std::string_view sample, char separator, const Dialect &dialect) {
  Candidate candidate{{separator}};
  const std::vector<Shape> shapes = shapes_of(sample, separator, dialect.expected);
  if (shapes.empty()) return candidate;
  const auto header = dialect.header ? header_among(shapes) : shapes.begin();
  Layout &layout = candidate.layout;
  // A line that is not CSV is passed over only for a header that is known by its names.
  if (header != shapes.begin() || (dialect.header && header->matches > 0)) {
    const std::string_view above = sample.substr(0, header->offset);
    layout.has_title = above.find_first_not_of(" \t\r\n,;|\xEF\xBB\xBF") != above.npos;
    layout.header_offset = header->offset;
    layout.header_line = header->line;
  }
  const auto rows = shapes.end() - header - 1;
  const auto count_rows = [&](auto test) { return std::count_if(header + 1, shapes.end(), test); };
  layout.row_names = dialect.header &&
                     rows == count_rows([&](const Shape &row) {
                       return row.starts_with_quote && row.width == header->width + 1;
                     }) &&
                     count_rows([](const Shape &row) { return row.used_width == row.width; }) > 0;
  const auto fitting = count_rows([&](const Shape &row) {
    return layout.row_names || (row.width >= header->used_width && row.used_width <= header->width);
  });
  candidate.fitting_share = rows > 0 ? static_cast<double>(fitting) / static_cast<double>(rows) : 1;
  candidate.splits = header->used_width > 1 && 2 * fitting >= rows;
  // Spaces are within names and cells more often than between them.
  if (separator != ' ' || candidate.splits) candidate.matches = header->matches;
  return candidate;
}

// Excel's way to state it: a first line such as "sep=;".
std::optional<char> stated_separator(std::string_view sample) {
  remove_prefix(sample, kByteOrderMark);
  const bool stated = remove_prefix(sample, "sep=") && sample.size() > 1 &&
                      is_line_break(sample[1]) && sample.find_first_of(",;|:\t") == 0;
  return stated ? std::optional(sample[0]) : std::nullopt;
}

}  // namespace

Layout find_layout(ByteStream &text, const Dialect &dialect) {
  const std::string_view sample = sample_of(text);
  if (const auto known = dialect.separator ? dialect.separator : stated_separator(sample)) {
    return try_separator(sample, *known, dialect).layout;
  }
  // In a tie the first wins, since it is the least likely to stand within a cell.
  Candidate best = try_separator(sample, '\t', dialect);
  for (const char separator : {';', '|', ',', ' '}) {
    const Candidate next = try_separator(sample, separator, dialect);
    if (next.merit() > best.merit()) best = next;
  }
  return best.layout;
}

}  // namespace vrs::csv
