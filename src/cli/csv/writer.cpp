#include "writer.hpp"

#include <cmath>

#include "cli/output.hpp"
#include "common/decimal.hpp"
#include "common/edit_distance.hpp"

namespace vrs::cli {

constexpr const char *kMissingCell = "NA";

std::string text_cell(std::string_view text) {
  const char first = text.empty() ? '\0' : lower_case(text.front());
  const bool word = (first >= 'a' && first <= 'z') || static_cast<unsigned char>(first) >= 0x80;
  if (word && text.find_first_of(",;\"\t\r\n") == text.npos && text != kMissingCell) {
    return std::string(text);
  }
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  const std::optional<double> number = parse_decimal(text);
  const bool formula = start != text.npos && text.find_first_of("=+-@") == start &&
                       !(number && std::isfinite(*number));
  std::string cell = formula ? "\"'" : "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string number_cell(double value) { return std::isnan(value) ? kMissingCell : exact(value); }

}  // namespace vrs::cli
