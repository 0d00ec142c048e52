// Gives the values of a categorical source their levels.
#pragma once

#include "tables/sources.hpp"

namespace vrs {

// Fills `level_of` for the given rows, none of which is missing. A source without levels gets those
// of these rows. `weights` is the weight's source or null: a class that only rows of weight 0 have
// is numbered last, so that the classes of a model are 0, 1, ... without a gap.
void code_categories(Source &source, const Buffer<Index> &rows, const Source *weights);

}  // namespace vrs
