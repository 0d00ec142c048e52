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

}  // namespace vrs
