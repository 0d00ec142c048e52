// The one declaration of every named option. Checking, listing and the manual all read it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "options/options.hpp"

namespace vrs {

using OptionField =
    std::variant<double Options::*, std::optional<double> Options::*, Index Options::*,
                 std::optional<Index> Options::*, bool Options::*, std::string Options::*>;

// The values that an option takes: a range of numbers, or a list of words.
struct OptionDomain {
  double minimum = 0;
  double maximum = kInfinity;
  bool excludes_minimum = false;
  bool admits_infinity = false;
  const char *(*choices)() = nullptr;
};

// Which calls read an option.
enum class OptionScope {
  kEveryCall,
  kLinearModels,
  kSingleFits,
  kTuning,  // every call, but only some methods
  kSumTuning,
  kPaths,
  kCrossValidation
};

struct OptionRow {
  const char *name;
  OptionField field;
  OptionDomain domain;
  OptionScope scope;
  const char *default_text;
  const char *description;
};

Index option_count();
const OptionRow &option_row(Index index);

// What to use in place of another package's keyword; null for any other name.
const char *option_hint(std::string_view keyword);

// Fails for an unknown name, with its hint or else the nearest known one.
Index option_index(std::string_view name);

// A VRS_OPTION_ constant.
std::int32_t option_type(const OptionRow &row);

}  // namespace vrs
