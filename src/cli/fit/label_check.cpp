#include "label_check.hpp"

#include <algorithm>
#include <cmath>

#include "cli/output.hpp"

namespace vrs::cli {

std::vector<double> distinct_values(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

std::vector<double> distinct_labels(const vrs_data *data) {
  return distinct_values(get_array(integer(data, "rows"), vrs_data_labels, data));
}

void check_labels_are_classes(const std::vector<double> &distinct, std::int64_t rows) {
  // Ratings such as half stars have at most this many values, and so few classes fit quickly.
  constexpr std::int64_t kFewClasses = 20;
  const auto count = static_cast<std::int64_t>(distinct.size());
  if (count > VRS_MAX_CLASSES) return;  // the library refuses these, with the same advice
  const bool many = count > kFewClasses;
  const bool seldom_repeated = 2 * count > rows;
  const bool fractional = std::any_of(distinct.begin(), distinct.end(),
                                      [](double label) { return label != std::trunc(label); });
  // True classes often show one of the three signs, so it takes two.
  if (!(many ? seldom_repeated || fractional : seldom_repeated && fractional)) return;

  const std::string finding =
      "this looks like regression: " + std::to_string(rows) + " rows have " +
      std::to_string(count) + " distinct labels" + (fractional ? ", not all whole numbers" : "") +
      ", and --loss multinomial makes a class of each. For regression use --loss squared";
  // Whole numbers may be the codes of rare classes, which must still be fitted.
  if (many && seldom_repeated && fractional) {
    throw Failure(finding + "; if they are classes, give them whole numbers");
  }
  tell("warning: " + finding);
}

}  // namespace vrs::cli
