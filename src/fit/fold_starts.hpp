#pragma once

#include <atomic>
#include <optional>

#include "fit/path.hpp"

namespace vrs {

// Hands the fits on all rows to the folds, where those are nearer than a fold's own last fit: at
// the first penalty, and after a long step. Only under a ridge. A lasso's optimum need not be
// unique, and which one a fold reached would then depend on its held-out rows.
class FoldStarts {
 public:
  FoldStarts(const Vector &penalties, double l1_ratio);

  // From the thread that fits all rows.
  void offer(Index position, const Model &model);
  // Waits for that thread if need be. Nothing if there is no start here, or the call is ending.
  std::optional<Model> await(Index position, StopSignal &stop) const;

 private:
  struct Slot {
    bool wanted = false;
    std::atomic<bool> ready{false};
    std::optional<PackedModel> model;
  };

  std::vector<Slot> slots_;
};

}  // namespace vrs
