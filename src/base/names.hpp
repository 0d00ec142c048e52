// Helps to answer a name that is not known.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vrs {

std::vector<std::string_view> split_names(std::string_view comma_separated);

// "a, b or c".
std::string list_names(const std::vector<std::string_view> &names);

// The one of `known`, which is not empty, that the caller most likely meant.
std::string_view nearest_name(std::string_view name, const std::vector<std::string_view> &known);

}  // namespace vrs
