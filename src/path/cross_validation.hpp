#pragma once

#include "path/path.hpp"
#include "scores/folds.hpp"

namespace vrs {

// fit_path(), with every point scored on held-out rows. `folds` may be null; see make_folds().
Path cross_validate(const Dataset &data, const Options &options, Vector penalties,
                    const std::int32_t *folds);

// A path for each split, as vrs_fit_splits() describes them.
std::vector<Path> fit_splits(const Dataset &data, const Options &options,
                             const std::vector<Split> &splits);

}  // namespace vrs
