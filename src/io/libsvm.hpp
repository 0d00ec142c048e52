// LIBSVM text, which docs/reference/formats.md specifies. `index_base` is 0, 1 or
// VRS_INDEX_BASE_AUTO.
#pragma once

#include "data/dataset.hpp"
#include "methods/driver/settings.hpp"

namespace vrs {

Dataset read_libsvm(Callback<vrs_read_fn> read, int index_base);
Dataset read_libsvm_file(const char *path, int index_base);

}  // namespace vrs
