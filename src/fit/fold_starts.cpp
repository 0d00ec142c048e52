#include "fit/fold_starts.hpp"

#include <thread>

namespace vrs {

FoldStarts::FoldStarts(const Vector &penalties, double l1_ratio) : slots_(penalties.size()) {
  constexpr double kLongStep =
      0.5;  // halving a penalty moves a fit further than losing a fold does
  double last = kInfinity;
  for (const Index position : largest_first(penalties)) {
    const double penalty = penalties[position];
    slots_[position].wanted = penalty * (1 - l1_ratio) > 0 && penalty < kLongStep * last;
    last = penalty;
  }
}

void FoldStarts::offer(Index position, const Model &model) {
  Slot &slot = slots_[position];
  if (!slot.wanted) return;
  if (model.status == VRS_OK && count_nonzeros(model) > 0) slot.model.emplace(model);
  slot.ready.store(true);
}

std::optional<Model> FoldStarts::await(Index position, StopSignal &stop) const {
  const Slot &slot = slots_[position];
  while (slot.wanted && !slot.ready.load()) {
    if (stop.poll().status != VRS_OK) return std::nullopt;
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  return slot.model ? std::optional(slot.model->unpack()) : std::nullopt;
}

}  // namespace vrs
