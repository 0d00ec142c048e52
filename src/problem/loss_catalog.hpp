// The built-in losses, for code that needs them outside a fit.
#pragma once

#include <string_view>

#include "base/buffer.hpp"
#include "kernels/kernels.hpp"

namespace vrs {

// Null for an unknown name, "custom" included.
const LossTraits *find_loss(std::string_view name);
const LossKernels *find_loss_kernels(const Kernels &kernels, std::string_view name);

// The names, separated by commas. Static.
const char *loss_names();

// One row's loss. `target` is -1 or +1 for a binary loss, the class's position for multinomial,
// and otherwise the label; `margins` has one entry an output. NaN if rows are not independent.
double loss_value(const LossTraits &loss, double parameter, double target, const double *margins,
                  Index outputs);

}  // namespace vrs
