// The loss for a table, when the user has named none.
#pragma once

#include "column_checks.hpp"
#include "request.hpp"

namespace vrs::cli {

struct LossChoice {
  std::string loss;    // empty if there is no choice to make, or not yet
  std::string reason;  // completes "the loss is L, as ..."
};

// The one that the other flags call for.
LossChoice loss_for_flags(const FitRequest &request);

// Fails if the target is text, but hardly classes.
LossChoice loss_for_target(const ReadColumn &target);

bool needs_numeric_target(const FitRequest &request);
void set_loss(FitRequest &request, const std::string &loss);

}  // namespace vrs::cli
