#include "options/penalty_form.hpp"

#include <numeric>

#include "base/error.hpp"

namespace vrs {
namespace {

void check_length(const char *what, Index count) {
  if (count > VRS_MAX_COLS)
    fail(VRS_ERROR_LIMIT, "there are ", count, " ", what, "; the limit is ", VRS_MAX_COLS);
}

template <class Array>
void check_width(const char *what, const Array &array, Index width) {
  if (array.empty() || length(array) == width) return;
  fail(VRS_ERROR_OPTION, "there are ", array.size(), " ", what, ", but the problem has ", width,
       " columns; give one for each");
}

// The entries of the columns that the problem has.
template <class Array>
Array in_use(const Array &array, const Columns &columns) {
  if (columns.used == nullptr) return array;
  Array kept;
  for (const Index j : columns.used->columns()) kept.push_back(array[j]);
  return kept;
}

// Of each column; empty if the penalty has no groups.
Buffer<std::int32_t> choose_groups(const Options &options, const Columns &columns) {
  if (options.group_classes && columns.outputs == 1)
    fail(VRS_ERROR_OPTION, "group_classes is true, but only loss multinomial has classes to group");
  if (options.group_factors) {
    if (!options.groups.empty())
      fail(VRS_ERROR_OPTION, "group_factors is true, and groups are given too; set only one");
    if (columns.factors == nullptr || length(*columns.factors) != columns.width) {
      fail(VRS_ERROR_OPTION,
           "group_factors is true, but the data is not from a table; give each column's group");
    }
    return *columns.factors;
  }
  Buffer<std::int32_t> groups = options.groups;
  if (groups.empty() && options.group_classes) {
    groups.resize(columns.width);
    std::iota(groups.begin(), groups.end(), 0);
  }
  return groups;
}

void check_shared_factors(const Buffer<std::int32_t> &groups, Index count, const Vector &factors) {
  Buffer<Index> firsts(factors.empty() ? 0 : count, -1);
  for (Index j = 0; j < length(factors); ++j) {
    Index &first = firsts[groups[j]];
    if (first < 0) first = j;
    if (factors[j] == factors[first]) continue;
    fail(VRS_ERROR_OPTION, "columns ", first, " and ", j, " (from 0) have the penalty factors ",
         factors[first], " and ", factors[j], ", but are both in group ", groups[j],
         "; a group's columns must share one");
  }
}

void give_groups(const Options &options, const Columns &columns, Penalty &penalty) {
  const Buffer<std::int32_t> groups = choose_groups(options, columns);
  if (groups.empty()) return;
  if (!options.lower_limits.empty())
    fail(VRS_ERROR_OPTION, "both limits and groups are set; a fit can have only one of them");
  Vector weights = options.group_weights;
  if (weights.empty()) {
    weights.assign(*std::max_element(groups.begin(), groups.end()) + 1, 0);
    for (const Index group : groups) ++weights[group];
    for (double &weight : weights) weight = std::sqrt(weight);
  }
  check_shared_factors(groups, length(weights), options.penalty_factors);

  // Unless the classes are grouped, each has groups of its own.
  const Index copies = options.group_classes ? 1 : columns.outputs;
  Buffer<Index> homes;
  for (const Index group : in_use(groups, columns)) {
    for (Index k = 0; k < columns.outputs; ++k) homes.push_back(group * copies + k % copies);
  }
  Vector copied;
  for (const double weight : weights) copied.insert(copied.end(), copies, weight);
  penalty.set_groups({std::move(homes), std::move(copied)});
}

}  // namespace

void set_penalty_factors(Options &options, const double *factors, Index count) {
  check_length("penalty factors", count);
  for (Index j = 0; j < count; ++j) {
    if (factors[j] >= 0 && factors[j] <= kLargestPenalty) continue;
    fail(VRS_ERROR_OPTION, "penalty factor ", j, " (from 0) is ", factors[j],
         "; it must be finite, not negative and at most ", kLargestPenalty);
  }
  options.penalty_factors = Vector(factors, factors + count);
}

void set_limits(Options &options, const double *lower, const double *upper, Index count) {
  check_length("limits", count);
  Vector lowers = lower != nullptr ? Vector(lower, lower + count) : Vector(count, -kInfinity);
  Vector uppers = upper != nullptr ? Vector(upper, upper + count) : Vector(count, kInfinity);
  for (Index j = 0; j < count; ++j) {
    const bool in_range = lowers[j] <= kLargestPenalty && uppers[j] >= -kLargestPenalty;
    if (in_range && lowers[j] <= uppers[j]) continue;
    fail(VRS_ERROR_OPTION, "the limits of column ", j, " (from 0) are ", lowers[j], " and ",
         uppers[j],
         in_range ? "; the lower must not be above the upper"
                  : "; they must be numbers, and admit a coefficient below 1e100 in size");
  }
  options.lower_limits = std::move(lowers);
  options.upper_limits = std::move(uppers);
}

void set_groups(Options &options, const std::int32_t *groups, Index count, const double *weights,
                Index group_count) {
  check_length("group numbers", count);
  check_length("groups", group_count);
  if (count > 0 && group_count == 0)
    fail(VRS_ERROR_OPTION, "group_count is 0, but ", count, " columns are given a group");
  for (Index j = 0; j < count; ++j) {
    if (groups[j] >= 0 && groups[j] < group_count) continue;
    fail(VRS_ERROR_OPTION, "the group of column ", j, " (from 0) is ", groups[j], "; with ",
         group_count, " groups it must be from 0 to ", group_count - 1);
  }
  Vector copied(weights, weights + (weights != nullptr && count > 0 ? group_count : 0));
  for (Index g = 0; g < length(copied); ++g) {
    if (copied[g] >= 1 / kLargestPenalty && copied[g] <= kLargestPenalty) continue;
    fail(VRS_ERROR_OPTION, "the weight of group ", g, " (from 0) is ", copied[g],
         "; it must be from ", 1 / kLargestPenalty, " to ", kLargestPenalty,
         ", and penalty factors of 0 leave a group unpenalised");
  }
  options.groups = Buffer<std::int32_t>(groups, groups + count);
  options.group_weights = std::move(copied);
}

Index column_kept_from_zero(const Options &options) {
  for (Index j = 0; j < length(options.lower_limits); ++j) {
    if (options.lower_limits[j] > 0 || options.upper_limits[j] < 0) return j;
  }
  return -1;
}

void give_form(const Options &options, const Columns &columns, Penalty &penalty) {
  const Vector &factors = options.penalty_factors;
  check_width("penalty factors", factors, columns.width);
  check_width("limits", options.lower_limits, columns.width);
  check_width("group numbers", options.groups, columns.width);
  if (std::count(factors.begin(), factors.end(), 1.0) < length(factors))
    penalty.weigh_columns(in_use(factors, columns), columns.outputs);
  if (!options.lower_limits.empty()) {
    penalty.limit_columns(in_use(options.lower_limits, columns),
                          in_use(options.upper_limits, columns), columns.outputs);
  }
  give_groups(options, columns, penalty);
}

}  // namespace vrs
