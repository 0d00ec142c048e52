#include "losses/loss_catalog.hpp"

#include <algorithm>

#include "base/name_list.hpp"
#include "kernels/kernels.hpp"

namespace vrs {

const LossKernels *find_loss_kernels(const Kernels &kernels, std::string_view name) {
  const LossKernels *end = kernels.losses + kernels.loss_count;
  const LossKernels *found = std::find_if(
      kernels.losses, end, [&](const LossKernels &loss) { return loss.traits.name == name; });
  return found != end ? found : nullptr;
}

const LossTraits *find_loss(std::string_view name) {
  const LossKernels *loss = find_loss_kernels(baseline_kernels(), name);
  return loss != nullptr ? &loss->traits : nullptr;
}

const char *loss_names() {
  static const NameList kNames = [] {
    NameList names;
    const Kernels &kernels = baseline_kernels();
    for (Index i = 0; i < kernels.loss_count; ++i) names.add(kernels.losses[i].traits.name);
    return names;
  }();
  return kNames.text();
}

}  // namespace vrs
