#include "data/levels.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/quote.hpp"
#include "base/text.hpp"
#include "common/decimal.hpp"
#include "common/line_breaks.hpp"
#include "data/spelling.hpp"

namespace vrs {
namespace {

std::optional<double> level_value(std::string_view text) {
  const std::optional<double> value = parse_decimal(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

}  // namespace

bool is_fit_for_a_name(std::string_view text) {
  if (text.size() > kLongestText) return false;
  while (!text.empty()) {
    const Character next = first_character(text);
    if (next.code == 0) return false;
    text.remove_prefix(next.bytes);
  }
  return true;
}

std::string spell_number(double value) {
  const bool whole = std::abs(value) < kLargestExactWhole && value == std::floor(value);
  return whole ? text(static_cast<Index>(value)) : text(value);
}

void sort_as_levels(Buffer<std::int32_t> &codes, const Dictionary &texts) {
  Vector values(texts.size());
  const bool numbers = std::all_of(codes.begin(), codes.end(), [&](std::int32_t code) {
    values[code] = level_value(texts[code]).value_or(kNaN);
    return !std::isnan(values[code]);
  });
  std::sort(codes.begin(), codes.end(), [&](std::int32_t left, std::int32_t right) {
    if (numbers && values[left] != values[right]) return values[left] < values[right];
    return texts[left] < texts[right];
  });
}

std::string_view telling_example(const Dictionary &texts) {
  for (Index code = 0; code < texts.size(); ++code) {
    if (!level_value(texts[code]) || code + 1 == texts.size()) return texts[code];
  }
  return "";
}

Levels::Levels(Dictionary names) : names_(std::move(names)) {
  for (std::int32_t level = 0; level < size(); ++level) {
    const double value = level_value(names_[level]).value_or(kNaN);
    const bool exact = std::abs(value) < kLargestExactWhole;
    if (exact) by_value_.emplace_back(value, level);
    plain_numbers_ = plain_numbers_ && exact && spell_number(value) == names_[level];
  }
  std::sort(by_value_.begin(), by_value_.end());
}

std::int32_t Levels::find(std::string_view text, bool was_number) const {
  std::int32_t level = names_.find(text);
  if (level == Dictionary::kAbsent && has_line_break(text)) {
    level = names_.find(with_line_breaks(text, "\n"));
    return level != Dictionary::kAbsent ? level : names_.find(with_line_breaks(text, "\r\n"));
  }
  if (level != Dictionary::kAbsent || !(was_number || plain_numbers_)) return level;
  const std::optional<double> value = level_value(text);
  if (!value) return Dictionary::kAbsent;
  const auto [first, last] = std::equal_range(
      by_value_.begin(), by_value_.end(), std::pair(*value, 0),
      [](const auto &left, const auto &right) { return left.first < right.first; });
  return last - first == 1 ? first->second : Dictionary::kAbsent;
}

std::int32_t Levels::find_look_alike(std::string_view text) const {
  const std::lock_guard<std::mutex> lock(spelling_);
  if (level_of_loose_name_.empty()) {
    Dictionary loose;
    Buffer<std::int32_t> levels;
    for (std::int32_t level = 0; level < size(); ++level) {
      if (loose.add(loose_spelling(names_[level])) == length(levels)) levels.push_back(level);
    }
    loose_names_ = std::move(loose);
    level_of_loose_name_ = std::move(levels);
  }
  const std::int32_t found = loose_names_.find(loose_spelling(text));
  return found != Dictionary::kAbsent ? level_of_loose_name_[found] : found;
}

}  // namespace vrs
