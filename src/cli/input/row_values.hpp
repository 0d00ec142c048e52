// What a row has beside its label and features. Each flag names a column of a table, or beside
// LIBSVM text a file that lists the values.
#pragma once

#include <array>
#include <functional>

#include "cli/arguments.hpp"
#include "cli/library.hpp"

namespace vrs::cli {

struct RowRole {
  const char *flag;
  const char *role;  // as vrs_table_declare() has it
  bool is_code;      // a category, and not an amount
  const char *description;
};

inline constexpr std::array<RowRole, 8> kRowRoles{{
    {"weights", "weight", false, "Weight the rows."},
    {"offsets", "offset", false,
     "Add these to the margins. For multinomial, a FILE has one for each row and class."},
    {"exposure", "exposure", false, "Add the logarithms of these to the margins."},
    {"failures", "failures", false, "For binomial: the label then counts the successes."},
    {"events", "event", false, "For cox, whose labels are times: 1 for an event, 0 if censored."},
    {"strata", "stratum", true, "For cox: each stratum has a baseline hazard of its own."},
    {"clusters", "cluster", true, "Give standard errors that allow for these clusters of rows."},
    {"cv-folds", "fold", true, "As --cv, with your own folds."},
}};

// The flags of kRowRoles, except those in `left_out`.
FlagGroup row_flags(const std::vector<std::string> &left_out);

// The value of each of the flags; empty for one that was not given.
std::vector<std::string> row_flag_values(const Arguments &arguments);

// What the library takes as an argument, and not as part of the data. Empty if not given.
struct RowCodes {
  std::vector<std::int32_t> folds;
  std::vector<std::int32_t> clusters;
};

using ListSetter = std::function<void(const double *numbers, std::int64_t count)>;
// Passes the numbers that the file `path` has for the data's rows to `set`, unless `path` is empty.
using ListSource =
    std::function<void(const std::string &path, bool many_a_row, const ListSetter &set)>;

void from_whole_file(const std::string &path, bool many_a_row, const ListSetter &set);

// Calls `source` once for each flag, given or not.
RowCodes set_row_lists(vrs_data *data, const Arguments &arguments,
                       const ListSource &source = from_whole_file);

}  // namespace vrs::cli
