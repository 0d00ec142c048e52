#pragma once

#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "base/dictionary.hpp"

namespace vrs {

inline constexpr std::size_t kLongestText = 65536;  // bytes of a column's name or of a level
// From this magnitude on, doubles cannot represent every whole number.
inline constexpr double kLargestExactWhole = 0x1p53;

// Whether it is UTF-8 without a NUL, and within the limit.
bool is_fit_for_a_name(std::string_view text);

// The level that a number stands for: "100000" or "0.5", and never "1e+05" or "-0".
std::string spell_number(double value);

// Orders `codes` by their texts: by value if all of those are numbers, and otherwise by bytes.
void sort_as_levels(Buffer<std::int32_t> &codes, const Dictionary &texts);

// For a message that says numbers were wanted: a stray word among numbers, such as "NA", or else
// any of the texts.
std::string_view telling_example(const Dictionary &texts);

// The levels of a categorical column. One source may give as text what another gives as numbers, so
// they are also found by value where that cannot confuse two of them.
class Levels {
 public:
  explicit Levels(Dictionary names);

  [[nodiscard]] const Dictionary &names() const { return names_; }
  [[nodiscard]] Index size() const { return names_.size(); }

  // Dictionary::kAbsent if there is none. `was_number`: the text is from spell_number(), so it may
  // stand for a level such as "007". Failing that, LF and CRLF within a text count as the same.
  [[nodiscard]] std::int32_t find(std::string_view text, bool was_number) const;

  // The first level with the loose_spelling() of `text`, or Dictionary::kAbsent.
  [[nodiscard]] std::int32_t find_look_alike(std::string_view text) const;

 private:
  Dictionary names_;
  std::vector<std::pair<double, std::int32_t>> by_value_;  // of those that are numbers, rising
  bool plain_numbers_ = true;  // every level is as spell_number() would write it
  // Made on first use, since few predictions meet an unseen level.
  mutable std::mutex spelling_;
  mutable Dictionary loose_names_;
  mutable Buffer<std::int32_t> level_of_loose_name_;
};

}  // namespace vrs
