// Each takes the words after its name, and returns the exit code or throws a Failure.
#pragma once

#include <string>
#include <vector>

namespace vrs::cli {

inline constexpr const char *kFitUsage =
    "vrsolver fit FILE... [--target COLUMN] [--OPTION]... [-o MODEL]";
inline constexpr const char *kPredictUsage = "vrsolver predict MODEL FILE [--type TYPE]";
inline constexpr const char *kShowUsage = "vrsolver show MODEL [--json]";

int run_fit(const std::vector<std::string> &words);
int run_predict(const std::vector<std::string> &words);
int run_show(const std::vector<std::string> &words);

std::string fit_help();
std::string predict_help();
std::string show_help();

}  // namespace vrs::cli
