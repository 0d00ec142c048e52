#include "csv/dialect.hpp"

#include <utility>

#include "base/error.hpp"
#include "common/line_breaks.hpp"
#include "common/shown_text.hpp"

namespace vrs::csv {
namespace {

char separator_named(std::string_view name) {
  if (name == "tab" || name == "\\t" || name == "\t") return '\t';
  if (name == "space") return ' ';
  if (name.size() == 1 && name[0] >= ' ' && name[0] <= '~' && name[0] != '"') return name[0];
  fail(VRS_ERROR_ARGUMENT, "separator is ", in_quotes(name),
       "; it must be tab, space, or one ASCII character other than a quote");
}

}  // namespace

void Dialect::set(std::string_view name, std::string_view value) {
  const auto is_first_of = [&](const char *first, const char *second) {
    if (value == first || value == second) return value == first;
    fail(VRS_ERROR_ARGUMENT, name, " is ", in_quotes(value), "; it must be ", first, " or ",
         second);
  };
  if (name == "separator") {
    separator = separator_named(value);
  } else if (name == "decimal") {
    decimal_mark = is_first_of("point", "comma") ? '.' : ',';
  } else if (name == "header") {
    header = is_first_of("true", "false");
  } else if (name == "empty_rows") {
    keeps_empty_rows = is_first_of("keep", "skip");
  } else if (name == "expect") {
    expected.insert(with_line_breaks(value, "\n"));
  } else if (name == "missing") {
    if (std::exchange(missing_is_usual, false)) missing.clear();
    if (!value.empty()) missing.emplace_back(value);
  } else {
    fail(VRS_ERROR_ARGUMENT, "name is ", in_quotes(name),
         "; it must be separator, decimal, header, missing, expect or empty_rows");
  }
}

}  // namespace vrs::csv
