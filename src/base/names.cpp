#include "base/names.hpp"

#include <algorithm>
#include <utility>

#include "common/edit_distance.hpp"

namespace vrs {
namespace {

constexpr std::size_t kLongestName = 64;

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
