#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace vrs {

inline char lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

// `known` is in lower case.
inline bool equals_in_any_case(std::string_view text, std::string_view known) {
  return std::equal(text.begin(), text.end(), known.begin(), known.end(),
                    [](char given, char wanted) { return lower_case(given) == wanted; });
}

// Levenshtein's distance from `typed`, whatever its case, to the lower-case `known`.
inline std::size_t edit_distance(std::string_view typed, std::string_view known) {
  std::vector<std::size_t> row(known.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : typed) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (lower_case(letter) == known[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

// Empty unless one differs from `name` only in case, or in a letter or two.
inline std::string nearest_column(const std::vector<std::string> &names, std::string name) {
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

}  // namespace vrs
