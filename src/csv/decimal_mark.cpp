#include "csv/decimal_mark.hpp"

#include "base/error.hpp"
#include "common/shown_text.hpp"
#include "csv/numerals.hpp"

namespace vrs::csv {
namespace {

struct Evidence {
  int only_point = 0;
  int only_comma = 0;
  int texts = 0;
  Index numbers = 0;
  std::string_view ambiguous;  // the first cell whose value depends on the mark, as 1,234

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
  int for_point = 0;
  int for_comma = 0;
  bool point_is_likely = false;
  std::string doubt;
  for (const SheetColumn &column : sheet.columns) {
    if (!column.is_inferred() && column.kind != VRS_CSV_NUMBERS) continue;
    const Evidence evidence = evidence_in(column.cells);
    if (!evidence.is_of_numbers()) continue;
    if (evidence.only_point + evidence.only_comma > 0) {
      ++(evidence.only_comma > evidence.only_point ? for_comma : for_point);
    } else if (evidence.ambiguous.empty()) {
      continue;
    } else if (evidence.ambiguous.find(',') == std::string_view::npos && !sheet.has_semicolons) {
      point_is_likely = true;
    } else if (doubt.empty()) {
      doubt = "column " + in_quotes(column.name) + " holds " + in_quotes(evidence.ambiguous);
    }
  }
  if (for_point + for_comma > 0) return for_comma > for_point ? ',' : '.';
  if (doubt.empty()) return point_is_likely ? std::optional('.') : std::nullopt;
  fail(VRS_ERROR_FORMAT, doubt,
       ", and no number shows whether that mark is for decimals or for thousands; set \"decimal\" "
       "to point or comma");
}

}  // namespace vrs::csv
