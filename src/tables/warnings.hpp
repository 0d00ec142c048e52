// What an encoding loses or keeps apart, and its caller may not expect. Each warning is a sentence.
#pragma once

#include <string>
#include <vector>

#include "tables/sources.hpp"

namespace vrs {

using Warnings = std::vector<std::string>;

// Names the classes of `target` that none of the `kept` rows has, and the columns whose missing
// values cost them. There are no warnings if the kept rows have more than `most_classes`.
Warnings find_lost_classes(const Source &target, const std::vector<Source> &sources,
                           const Buffer<Index> &kept, Index most_classes);

// For each column, the first two of its own levels that look alike.
void warn_of_twin_levels(const std::vector<Source> &sources, Warnings &warnings);

// For each column, the first unseen level that looks like one of the model's.
void warn_of_near_misses(const std::vector<Source> &sources, Warnings &warnings);

// "is spelled nearly like 'Oslo'", or empty if no level looks like `unseen`.
std::string near_miss(const Levels &levels, std::string_view unseen);

}  // namespace vrs
