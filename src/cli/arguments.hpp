// Splits a command line by a table of flags.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace vrs::cli {

struct Flag {
  enum class Takes : std::uint8_t { kNothing, kValue, kBoolean };

  std::string name;  // as in "--name", with hyphens
  Takes takes = Takes::kNothing;
  std::string placeholder;
  std::string description;
  char letter = '\0';  // as in "-o"
};

class Arguments {
 public:
  Arguments() = default;
  // A hyphen and an underscore are the same in a name. The last use of a flag counts.
  Arguments(const std::vector<std::string> &words, const std::vector<Flag> &flags);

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

std::vector<Flag> concatenated(const std::vector<std::vector<Flag>> &groups);

// Flags that the commands share.
Flag index_base_flag(const std::string &default_text);
Flag quiet_flag();
std::optional<std::int32_t> index_base_of(const Arguments &arguments);

}  // namespace vrs::cli
