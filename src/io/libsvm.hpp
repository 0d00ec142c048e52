// LIBSVM text, which docs/reference/formats.md specifies. `index_base` is 0, 1 or
// VRS_INDEX_BASE_AUTO.
#pragma once

#include "common/byte_stream.hpp"
#include "data/dataset.hpp"

namespace vrs {

Dataset read_libsvm(ByteReader read, int index_base);
Dataset read_libsvm_file(const char *path, int index_base);

}  // namespace vrs
