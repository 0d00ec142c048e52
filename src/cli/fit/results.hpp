// Saves and prints what a fit, a path or a cross-validation gave.
#pragma once

#include <functional>

#include "cli/json.hpp"
#include "request.hpp"

namespace vrs::cli {

struct FitResult {
  vrs_status status = VRS_OK;  // of the whole call
  vrs_error reason{};
  Owned<vrs_model> model;  // on a path, these two belong to the chosen fit
  Owned<vrs_report> report;
  Owned<vrs_path> path;  // null for a single fit
  std::int64_t chosen = 0;
};

using ExtraJson = std::function<void(JsonObject &)>;

// Writes the model, the trace and standard output, each even if another fails, and returns the exit
// code. `extra` may add members to the JSON object.
int deliver(const FitRequest &request, const FitResult &result, const ExtraJson &extra = {});

}  // namespace vrs::cli
