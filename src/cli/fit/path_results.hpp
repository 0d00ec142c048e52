// The fits of a path, and their cross-validated scores.
#pragma once

#include "cli/summary.hpp"
#include "results.hpp"

namespace vrs::cli {

void add_path(JsonObject &json, const FitRequest &request, const FitResult &result);
void print_path_table(Output &out, const FitRequest &request, const FitResult &result);

// How the penalty was chosen, and each score that it has.
void add_cv_scores(Summary &summary, const FitRequest &request, const FitResult &result);

// CSV with each row's fold, and its margins under the fit that held it out.
void write_held_out(const std::string &file, const FitResult &result);

}  // namespace vrs::cli
