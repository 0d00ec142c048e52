#pragma once

#include <string>
#include <vector>

#include "arguments.hpp"

namespace vrs::cli {

// Whether -h or --help stands before any "--".
bool asks_for_help(const std::vector<std::string> &words);

std::string describe_flags(const std::string &heading, const std::vector<Flag> &flags);

}  // namespace vrs::cli
