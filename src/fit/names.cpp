#include "fit/names.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace vrs {
namespace {

constexpr std::size_t kLongestName = 64;

char folded(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replaced = diagonal + (folded(letter) == to[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::vector<std::string_view> split_names(std::string_view comma_separated) {
  std::vector<std::string_view> names;
  for (std::size_t start = 0; start < comma_separated.size();) {
    const std::size_t end = std::min(comma_separated.find(',', start), comma_separated.size());
    names.push_back(comma_separated.substr(start, end - start));
    start = end + 1;
  }
  return names;
}

std::string list_names(const std::vector<std::string_view> &names) {
  std::string out;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (k > 0) out += k + 1 == names.size() ? " or " : ", ";
    out += names[k];
  }
  return out;
}

std::string_view nearest_name(std::string_view name, const std::vector<std::string_view> &known) {
  name = name.substr(0, kLongestName);
  // An abbreviation such as "tol" is many edits from its word, yet is the better guess.
  const auto remoteness = [&](std::string_view candidate) {
    const std::size_t edits = edit_distance(name, candidate);
    const bool abbreviates = name.size() >= 3 && candidate.find(name) != std::string_view::npos;
    return std::pair(abbreviates ? 1 : edits, edits);
  };
  return *std::min_element(known.begin(), known.end(), [&](auto left, auto right) {
    return remoteness(left) < remoteness(right);
  });
}

}  // namespace vrs
