// What the arguments of `fit` ask for.
#pragma once

#include "cli/arguments.hpp"
#include "cli/input/data_files.hpp"
#include "cli/library.hpp"

namespace vrs::cli {

struct StandardErrors {
  std::int32_t kind = 0;  // a VRS_COVARIANCE_ constant, or 0 for none
  bool asked = false;     // by a flag, so that it is an error if there are none
};

struct FitRequest {
  Arguments arguments;
  bool is_table = false;
  Owned<vrs_options> options;  // with the start, and the penalty factors of LIBSVM text
  Owned<vrs_model> start;      // null for a cold start
  IndexBase index_base;
  std::string loss;  // empty for the default
  StandardErrors standard_errors;

  bool path = false;            // report every fit of a path
  bool cross_validate = false;  // choose one
  bool one_standard_error = false;
  std::vector<double> penalties;

  bool json = false;
  bool progress = false;
  bool quiet = false;
};

FlagGroup fit_path_flags();
std::vector<FlagGroup> fit_flags();

// The operands are left to the caller. `threads` applies unless the arguments give a number.
FitRequest make_fit_request(const Arguments &arguments, std::int64_t threads = 0);

// Gives the start model the data's columns, since a file may lack a rare column or level.
void match_start_to_data(const FitRequest &request, const vrs_data *data);

[[noreturn]] void refuse_no_rows(const std::vector<std::string> &files);

// Fails if the files that the arguments and `data_files` name cannot be used together.
void check_fit_files(const Arguments &arguments, std::vector<std::string> data_files);

}  // namespace vrs::cli
