#include "arguments.hpp"

#include <algorithm>
#include <array>

#include "common/edit_distance.hpp"
#include "library.hpp"
#include "text.hpp"

namespace vrs::cli {
namespace {

[[noreturn]] void fail_unknown(const std::string &word, const std::vector<Flag> &flags) {
  const std::string name =
      with_hyphens(word.substr(std::min(word.find_first_not_of('-'), word.size())));
  const auto distance = [&](const Flag &flag) -> std::size_t {
    const bool abbreviates = name.size() >= 3 && flag.name.rfind(name, 0) == 0;
    return abbreviates ? 1 : edit_distance(name, flag.name);
  };
  const auto nearest =
      std::min_element(flags.begin(), flags.end(),
                       [&](const Flag &a, const Flag &b) { return distance(a) < distance(b); });
  const bool plausible =
      nearest != flags.end() && name.size() > 1 && distance(*nearest) <= (name.size() + 1) / 2;
  throw Failure("unknown option " + word +
                (plausible ? "; did you mean --" + nearest->name + "?" : "; see --help"));
}

const Flag &find_flag(const std::string &word, const std::vector<Flag> &flags) {
  const std::string spelling = with_hyphens(word);
  for (const Flag &flag : flags) {
    if (spelling == "--" + flag.name || spelling == std::string{'-', flag.letter}) return flag;
  }
  fail_unknown(word, flags);
}

std::optional<bool> truth_of(std::string word) {
  constexpr std::array kWords{"true", "false", "1", "0", "yes", "no", "on", "off"};
  std::transform(word.begin(), word.end(), word.begin(), lower_case);
  const auto *found = std::find(kWords.begin(), kWords.end(), word);
  if (found == kWords.end()) return std::nullopt;
  return (found - kWords.begin()) % 2 == 0;
}

// A negative number is a value, but "--json" after "-o" is a forgotten one.
bool is_value_of(const Flag &flag, const std::string &word) {
  if (flag.is_boolean()) return truth_of(word).has_value();
  return flag.needs_value() && word.rfind("--", 0) != 0;
}

}  // namespace

std::string describe(const FlagGroup &group) {
  constexpr std::size_t kIndent = 28;
  std::string help = "\n" + group.heading + ":\n";
  for (const Flag &flag : group.flags) {
    std::string margin = flag.letter != '\0' ? std::string("  -") + flag.letter + ", " : "  ";
    margin += (flag.is_boolean() ? "--[no-]" : "--") + flag.name;
    if (flag.needs_value()) margin += " " + flag.placeholder;
    if (margin.size() + 2 > kIndent) help += std::exchange(margin, "") + "\n";
    help += hanging(margin, kIndent, flag.description);
  }
  return help;
}

bool asks_for_help(const std::vector<std::string> &words) {
  return std::any_of(words.begin(), std::find(words.begin(), words.end(), "--"),
                     [](const std::string &word) { return word == "-h" || word == "--help"; });
}

Arguments::Arguments(const std::vector<std::string> &words, const std::vector<FlagGroup> &groups) {
  // Later groups go first, so that a tie between suggestions goes to an option of the library.
  std::vector<Flag> flags;
  for (const FlagGroup &group : groups)
    flags.insert(flags.begin(), group.flags.begin(), group.flags.end());
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (*word == "--") {
      operands_.insert(operands_.end(), word + 1, words.end());
      break;
    }
    if (word->size() < 2 || word->front() != '-') {
      operands_.push_back(*word);
      continue;
    }
    const auto negated = std::find_if(flags.begin(), flags.end(), [&](const Flag &flag) {
      return flag.is_boolean() && with_hyphens(*word) == "--no-" + flag.name;
    });
    if (negated != flags.end()) {
      values_[negated->name].emplace_back("false");
      continue;
    }
    const std::size_t equals = word->find('=');
    const std::string spelling = word->substr(0, equals);
    const Flag &flag = find_flag(spelling, flags);
    std::string value = flag.needs_value() ? "" : "true";
    if (equals != std::string::npos) {
      if (flag.placeholder.empty()) throw Failure(spelling + " takes no value");
      value = word->substr(equals + 1);
    } else if (word + 1 != words.end() && is_value_of(flag, word[1])) {
      value = *++word;
    }
    if (value.empty()) throw Failure(spelling + " needs a value");
    values_[flag.name].push_back(value);
  }
}

std::string Arguments::value(const std::string &name) const {
  return has(name) ? values_.at(name).back() : "";
}

std::vector<std::string> Arguments::values(const std::string &name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::vector<std::string> Arguments::items(const std::string &name) const {
  std::string all;
  for (const std::string &list : values(name)) all += list + ",";
  return list_items(all);
}

bool Arguments::truth(const std::string &name, bool otherwise) const {
  if (!has(name)) return otherwise;
  if (const std::optional<bool> given = truth_of(value(name))) return *given;
  throw Failure("--" + name + " is '" + value(name) + "'; it must be true or false");
}

void Arguments::refuse(const std::vector<Flag> &flags, const std::string &reason) const {
  for (const Flag &flag : flags) {
    if (has(flag.name)) throw Failure("--" + flag.name + reason);
  }
}

std::optional<std::size_t> Arguments::choice(const std::string &name,
                                             const std::vector<std::string> &choices) const {
  if (!has(name)) return std::nullopt;
  const auto found = std::find(choices.begin(), choices.end(), with_hyphens(value(name)));
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  throw Failure("--" + name + " is '" + value(name) + "'; it must be one of " + joined(choices));
}

std::string with_hyphens(std::string name) {
  std::replace(name.begin(), name.end(), '_', '-');
  return name;
}

std::vector<std::string> list_items(const std::string &list) {
  std::vector<std::string> items;
  for (const std::string &item : split_at_commas(list)) {
    const std::size_t first = item.find_first_not_of(' ');
    if (first == item.npos) continue;
    items.push_back(item.substr(first, item.find_last_not_of(' ') + 1 - first));
  }
  return items;
}

Flag index_base_flag(const std::string &default_text) {
  return {
      "index-base", "0|1|auto",
      "The index of the first column in LIBSVM text; auto takes 0 if any index is 0 or a comment "
      "of scikit-learn's says so, and otherwise 1. Default: " +
          default_text + "."};
}

Flag quiet_flag() { return {"quiet", "", "Keep standard error for warnings and errors.", 'q'}; }

std::optional<std::int32_t> index_base_of(const Arguments &arguments) {
  constexpr std::array<std::int32_t, 3> kBases{0, 1, VRS_INDEX_BASE_AUTO};
  const auto chosen = arguments.choice("index-base", {"0", "1", "auto"});
  if (!chosen) return std::nullopt;
  return kBases.at(*chosen);
}

}  // namespace vrs::cli
