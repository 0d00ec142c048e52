// What the arguments of `fit` ask for.
#pragma once

#include "cli/arguments.hpp"
#include "cli/input/data_files.hpp"
#include "cli/library.hpp"

namespace vrs::cli {

struct FitRequest {
  Owned<vrs_options> options;  // with the start and the penalty factors
  Owned<vrs_model> start;      // null for a cold start
  IndexBase index_base;
  std::string loss;  // empty for the default

  // Each is empty if it was not given.
  std::string weights_file;
  std::string offsets_file;
  std::string folds_file;
  std::string model_file;
  std::string trace_file;

  bool path = false;            // report every fit of a path
  bool cross_validate = false;  // choose one
  bool one_standard_error = false;
  std::vector<double> penalties;

  bool json = false;
  bool progress = false;
};

std::vector<Flag> fit_file_flags();
std::vector<Flag> fit_path_flags();
std::vector<Flag> solver_flags();  // the library's options
std::vector<Flag> all_fit_flags();

// The operands are left to the caller. `threads` applies unless the arguments give a number.
FitRequest make_fit_request(const Arguments &arguments, std::int64_t threads = 0);

// Sparse files differ in width by chance, so this pads or cuts the start to the data's columns.
void match_start_to_width(const FitRequest &request, std::int64_t cols);

// Fails if the files that the arguments and `data_files` name cannot be used together.
void check_fit_files(const Arguments &arguments, std::vector<std::string> data_files);

}  // namespace vrs::cli
