#pragma once

#include "kernels/matrix_view.hpp"

namespace vrs {

// Reads every index and value once, at memory speed. The offsets must already be valid.
MatrixFacts inspect_matrix(const MatrixView &matrix);

}  // namespace vrs
