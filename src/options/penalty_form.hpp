// Penalty factors, limits and groups: from the caller's arrays to a problem's Penalty.
#pragma once

#include "options/options.hpp"
#include "penalties/penalty.hpp"

namespace vrs {

// Each checks its arrays, and changes nothing if it fails.
void set_penalty_factors(Options &options, const double *factors, Index count);
void set_limits(Options &options, const double *lower, const double *upper, Index count);
void set_groups(Options &options, const std::int32_t *groups, Index count, const double *weights,
                Index group_count);

// The first column whose limits exclude 0, or -1.
Index column_kept_from_zero(const Options &options);

// How a problem's coordinates stand to the caller's columns.
struct Columns {
  Index width;                                    // as the caller counts them
  Index outputs = 1;                              // coordinates of each
  const UsedColumns *used = nullptr;              // those that the problem has; null for all
  const Buffer<std::int32_t> *factors = nullptr;  // of each, its column in a table
};

// Fails unless the arrays suit the columns and each other.
void give_form(const Options &options, const Columns &columns, Penalty &penalty);

}  // namespace vrs
