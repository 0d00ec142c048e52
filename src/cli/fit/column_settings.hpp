// What the flags say of single columns and classes: limits, groups, penalty factors, class weights.
#pragma once

#include "request.hpp"

namespace vrs::cli {

std::vector<Flag> column_flags();

// `cols` is the width of the fit, which on a rank may exceed that of `data`.
void set_column_settings(const FitRequest &request, const vrs_data *data, std::int64_t cols);

}  // namespace vrs::cli
