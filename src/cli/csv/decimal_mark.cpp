#include "decimal_mark.hpp"

#include "cli/library.hpp"
#include "cli/text.hpp"
#include "numerals.hpp"

namespace vrs::cli {
namespace {

struct Evidence {
  int only_point = 0;
  int only_comma = 0;
  int texts = 0;
  std::int64_t numbers = 0;
  std::string_view ambiguous;  // the first cell that has two values

  // A stray word does not make a column text.
  [[nodiscard]] bool is_of_numbers() const { return texts <= numbers; }
};

Evidence evidence_in(const Cells &cells) {
  constexpr int kEnough = 100;
  Evidence evidence;
  const std::string_view all = cells.bytes();
  if (all.find(',') == all.npos && all.find('.') == all.npos) return evidence;
  cells.visit_present([&](std::string_view cell) {
    const std::optional<double> by_point = read_numeral(cell, '.');
    const std::optional<double> by_comma = read_numeral(cell, ',');
    if (by_point && by_comma) {
      const bool marked = cell.find_first_of(".,") != cell.npos;
      if (marked && evidence.ambiguous.empty()) evidence.ambiguous = cell;
    } else if (by_point || by_comma) {
      ++(by_point ? evidence.only_point : evidence.only_comma);
    } else if (!means_missing_among_numbers(cell)) {
      ++evidence.texts;
    }
    evidence.numbers += by_point || by_comma ? 1 : 0;
    return evidence.only_point + evidence.only_comma + evidence.texts < kEnough;
  });
  return evidence;
}

}  // namespace

std::optional<char> find_decimal_mark(const Sheet &sheet) {
  using Kind = SheetColumn::Kind;
  int for_point = 0;
  int for_comma = 0;
  bool point_by_custom = false;
  std::string doubt;
  for (const SheetColumn &column : sheet.columns) {
    if (column.kind != Kind::kEither && column.kind != Kind::kNumbers) continue;
    const Evidence evidence = evidence_in(column.cells);
    if (!evidence.is_of_numbers()) continue;
    if (evidence.only_point + evidence.only_comma > 0) {
      ++(evidence.only_comma > evidence.only_point ? for_comma : for_point);
    } else if (evidence.ambiguous.empty()) {
      continue;
    } else if (evidence.ambiguous.find(',') == std::string_view::npos && !sheet.has_semicolons) {
      point_by_custom = true;
    } else if (doubt.empty()) {
      doubt = "column " + in_quotes(column.name) + " holds " + in_quotes(evidence.ambiguous);
    }
  }
  if (for_point + for_comma > 0) return for_comma > for_point ? ',' : '.';
  if (doubt.empty()) return point_by_custom ? std::optional('.') : std::nullopt;
  throw Failure(doubt + ", and no number shows whether that mark is for decimals or for " +
                "thousands; give --decimal point or --decimal comma");
}

}  // namespace vrs::cli
