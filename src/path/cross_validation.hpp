#pragma once

#include "path/path.hpp"

namespace vrs {

// fit_path(), with every point scored on held-out rows. `folds` may be null; see make_folds().
Path cross_validate(const Dataset &data, const Options &options, Vector penalties,
                    const std::int32_t *folds);

}  // namespace vrs
