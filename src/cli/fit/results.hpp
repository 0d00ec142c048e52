// What a fit, a path or a cross-validation gave, and how it is saved and printed.
#pragma once

#include <functional>

#include "cli/json.hpp"
#include "request.hpp"

namespace vrs::cli {

struct FitResult {
  vrs_status status = VRS_OK;  // of the whole call
  std::string message;         // why it ended
  Owned<vrs_model> model;      // on a path, these two belong to the chosen fit
  Owned<vrs_report> report;
  Owned<vrs_path> path;  // null for a single fit
  std::int64_t chosen = 0;
  const vrs_data *data = nullptr;

  Owned<vrs_inference> inference;  // null without standard errors
  std::string inference_kind;      // a value of --standard-errors
  std::string inference_failure;   // why there are none, though they were asked for
};

// Sets the status and message from a call of the library, or fails with them.
inline void take_status(FitResult &result, vrs_status status, const vrs_error &error) {
  if (status < 0) throw Failure(error.message);
  result.status = status;
  result.message = status == VRS_OK ? text(result.report.get(), "message") : error.message;
}

using ExtraJson = std::function<void(JsonObject &)>;

// Writes the model, the other files and standard output, each even if another fails, and returns
// the exit code. `extra` may add members to the JSON object.
int deliver(const FitRequest &request, const FitResult &result, const ExtraJson &extra = {});

}  // namespace vrs::cli
