// The standard errors of an unpenalised fit.
#pragma once

#include "cli/summary.hpp"
#include "results.hpp"

namespace vrs::cli {

std::vector<Flag> standard_error_flags();

// Fails if they are asked of a fit that cannot have them, before it is made.
StandardErrors standard_errors_of(const Arguments &arguments, bool on_path);

// Fills in the result's inference. `clusters` is null unless they are listed apart from the data.
void find_standard_errors(const FitRequest &request, const std::int32_t *clusters,
                          FitResult &result);

void add_inference(Summary &summary, const FitResult &result);
void add_inference(JsonObject &json, const FitResult &result);
void write_covariance(const std::string &file, const FitResult &result);

}  // namespace vrs::cli
