#include "help.hpp"

#include <algorithm>
#include <sstream>

namespace vrs::cli {
namespace {

constexpr std::size_t kIndent = 28;
constexpr std::size_t kWidth = 80;

std::string describe(const Flag &flag) {
  std::string out;
  std::string line = "  ";
  const auto end_line = [&] {
    out += line + "\n";
    line.clear();
  };
  if (flag.letter != '\0') line += std::string{'-', flag.letter} + ", ";
  line += (flag.takes == Flag::Takes::kBoolean ? "--[no-]" : "--") + flag.name;
  if (!flag.placeholder.empty()) line += " " + flag.placeholder;
  if (line.size() + 2 > kIndent) end_line();

  std::istringstream words(flag.description);
  for (std::string word; words >> word;) {
    if (line.size() + 1 + word.size() > kWidth) end_line();
    line.resize(std::max(line.size() + 1, kIndent), ' ');
    line += word;
  }
  end_line();
  return out;
}

}  // namespace

bool asks_for_help(const std::vector<std::string> &words) {
  return std::any_of(words.begin(), std::find(words.begin(), words.end(), "--"),
                     [](const std::string &word) { return word == "-h" || word == "--help"; });
}

std::string describe_flags(const std::string &heading, const std::vector<Flag> &flags) {
  std::string out = "\n" + heading + ":\n";
  for (const Flag &flag : flags) out += describe(flag);
  return out;
}

}  // namespace vrs::cli
