#include "rank_names.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <set>

#include "cli/library.hpp"
#include "common/decimal.hpp"

namespace vrs::mpi {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kRankMark = "{rank}";

std::string with_number(std::string name, const std::string &digits) {
  while (has_rank_mark(name)) name.replace(name.find(kRankMark), kRankMark.size(), digits);
  return name;
}

// Zeros before a mark are padding: after "part-0{rank}" has given part-09 comes part-10.
std::string without_padding(std::string name) {
  const std::string padded = "0" + std::string(kRankMark);
  for (std::size_t at = name.find(padded); at != name.npos; at = name.find(padded)) {
    name.erase(at, 1);
  }
  return name;
}

// Each run of digits that a file in the pattern's folder has where the first {rank} stands.
std::set<std::string> numbers_in_folder(const std::string &pattern) {
  const fs::path before = pattern.substr(0, pattern.find(kRankMark));
  const std::string stem = before.filename().string();
  std::set<std::string> numbers;
  std::error_code error;
  for (fs::directory_iterator entry(before.parent_path() / ".", error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    if (name.compare(0, stem.size(), stem) != 0) continue;
    for (std::size_t at = stem.size(); at < name.size() && is_digit(name[at]); ++at) {
      numbers.insert(name.substr(stem.size(), at + 1 - stem.size()));
    }
  }
  return numbers;
}

}  // namespace

bool has_rank_mark(const std::string &name) { return name.find(kRankMark) != std::string::npos; }

std::string for_rank(const std::string &name, int rank) {
  return with_number(name, std::to_string(rank));
}

void check_no_part_is_left(const std::string &name, int ranks) {
  if (!has_rank_mark(name)) return;
  std::set<std::string> left{for_rank(name, ranks)};  // in case the folder cannot be listed
  const std::string pattern = without_padding(name);
  for (const std::string &digits : numbers_in_folder(pattern)) {
    int number = ranks;  // stays so if it is too large to read
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (number >= ranks) left.insert(with_number(pattern, digits));
  }
  // Zeros that are not padding, as in "2020{rank}", make the ranks' own files look like others.
  for (int rank = 0; rank < ranks; ++rank) left.erase(for_rank(name, rank));
  const auto found = std::find_if(left.begin(), left.end(), [](const std::string &path) {
    std::error_code ignored;
    return fs::exists(path, ignored);
  });
  if (found == left.end()) return;
  throw cli::Failure(*found + " matches " + name + ", but none of the " + std::to_string(ranks) +
                     " ranks would read it; start a rank for each part, or list the parts in " +
                     "place of {rank}, and they are shared out");
}

}  // namespace vrs::mpi
