#include "options/penalty_form.hpp"

#include "api/guard.hpp"
#include "api/handles.hpp"

vrs_status vrs_options_set_limits(vrs_options *options, const double *lower, const double *upper,
                                  int64_t count, vrs_error *error) {
  return vrs::guard(error, [&] {
    vrs::check_input(lower != nullptr ? lower : upper, "lower, as well as upper,", count);
    vrs::set_limits(vrs::required(options, "options")->value, lower, upper, count);
  });
}

vrs_status vrs_options_set_groups(vrs_options *options, const int32_t *groups, int64_t count,
                                  const double *weights, int64_t group_count, vrs_error *error) {
  return vrs::guard(error, [&] {
    vrs::check_input(groups, "groups", count);
    vrs::set_groups(vrs::required(options, "options")->value, groups, count, weights, group_count);
  });
}
