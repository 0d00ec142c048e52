// Tables of flags, by which a command line is split and its help is written.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace vrs::cli {

struct Flag {
  static constexpr const char *kBoolean = "true|false";  // a placeholder that may be left out

  std::string name;         // as in "--name", with hyphens
  std::string placeholder;  // for its value; empty if it takes none
  std::string description;
  char letter = '\0';  // as in "-o"

  [[nodiscard]] bool is_boolean() const { return placeholder == kBoolean; }
  [[nodiscard]] bool needs_value() const { return !placeholder.empty() && !is_boolean(); }
};

struct FlagGroup {
  std::string heading;
  std::vector<Flag> flags;
};

// The group's section of the help.
std::string describe(const FlagGroup &group);

// Whether -h or --help stands before any "--".
bool asks_for_help(const std::vector<std::string> &words);

class Arguments {
 public:
  Arguments() = default;
  // A hyphen and an underscore are the same in a name. The last use of a flag counts.
  Arguments(const std::vector<std::string> &words, const std::vector<FlagGroup> &groups);

  [[nodiscard]] const std::vector<std::string> &operands() const { return operands_; }
  [[nodiscard]] bool has(const std::string &name) const { return values_.count(name) != 0; }

  // Empty if the flag was not given; a value never is.
  [[nodiscard]] std::string value(const std::string &name) const;

  // Of every use of the flag, for the flags that add up; and the list_items() of all of those.
  [[nodiscard]] std::vector<std::string> values(const std::string &name) const;
  [[nodiscard]] std::vector<std::string> items(const std::string &name) const;

  [[nodiscard]] bool truth(const std::string &name, bool otherwise) const;

  // Fails if one of `flags` was given. `reason` follows its name.
  void refuse(const std::vector<Flag> &flags, const std::string &reason) const;

  // The position of the flag's value among `choices`.
  [[nodiscard]] std::optional<std::size_t> choice(const std::string &name,
                                                  const std::vector<std::string> &choices) const;

 private:
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

std::string with_hyphens(std::string name);

// What stands between the commas, without spaces round it, and without the empty items.
std::vector<std::string> list_items(const std::string &list);

// Flags that the commands share.
Flag index_base_flag(const std::string &default_text);
Flag quiet_flag();
std::optional<std::int32_t> index_base_of(const Arguments &arguments);

}  // namespace vrs::cli
