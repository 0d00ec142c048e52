#pragma once

#include "arguments.hpp"

namespace vrs::cli {

struct Command {
  std::string name;
  std::string usage;
  std::string about;  // the help's first paragraph
  std::vector<FlagGroup> flags;
  int (*run)(const Arguments &arguments);  // returns the exit code, or throws a Failure
};

Command fit_command();
Command predict_command();
Command show_command();

}  // namespace vrs::cli
