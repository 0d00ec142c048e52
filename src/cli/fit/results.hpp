// Saves and prints what a fit, a path or a cross-validation gave.
#pragma once

#include <functional>

#include "cli/json.hpp"
#include "request.hpp"
#include "result.hpp"

namespace vrs::cli {

using ExtraJson = std::function<void(JsonObject &)>;

// Writes the model, the other files and standard output, each even if another fails, and returns
// the exit code. `extra` may add members to the JSON object.
int deliver(const FitRequest &request, const FitResult &result, const ExtraJson &extra = {});

}  // namespace vrs::cli
