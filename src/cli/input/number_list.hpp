// Lists of numbers: weights, offsets, penalty factors, folds and penalties.
#pragma once

#include <string>
#include <vector>

#include "input.hpp"

namespace vrs::cli {

// Numbers between spaces and line breaks, with # comments. A file without any is refused.
std::vector<double> read_numbers(const std::string &path, bool may_be_infinite = false);

// `numbers` as groups, folds and the like, of which `what` names one: "the fold of row".
std::vector<std::int32_t> whole_numbers(const double *numbers, std::int64_t count,
                                        const std::string &what);

// "0.1,0.01", as the value of `flag`.
std::vector<double> split_numbers(const std::string &flag, const std::string &list);

}  // namespace vrs::cli
