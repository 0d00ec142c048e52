#include "help.hpp"

#include <algorithm>

#include "text.hpp"

namespace vrs::cli {
namespace {

constexpr std::size_t kIndent = 28;

std::string describe(const Flag &flag) {
  std::string margin = flag.letter != '\0' ? std::string("  -") + flag.letter + ", " : "  ";
  margin += (flag.takes == Flag::Takes::kBoolean ? "--[no-]" : "--") + flag.name;
  if (!flag.placeholder.empty()) margin += " " + flag.placeholder;
  if (margin.size() + 2 > kIndent) return margin + "\n" + hanging("", kIndent, flag.description);
  return hanging(margin, kIndent, flag.description);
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
