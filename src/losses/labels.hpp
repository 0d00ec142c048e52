// The domains of the losses.
#pragma once

#include "data/dataset.hpp"
#include "kernels/loss_traits.hpp"

namespace vrs {

// Fails, naming the row, unless the label of each row that has weight suits this built-in loss
// under this value of its parameter. `weights` may be null for 1. Classes are not checked.
void check_labels(const LossTraits &loss, double parameter, const Dataset &data,
                  const double *weights);

}  // namespace vrs
