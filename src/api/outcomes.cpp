// The outcomes that take more than a label: counts of two kinds, and censored times.
#include "api/guard.hpp"
#include "api/handles.hpp"

using namespace vrs;

vrs_status vrs_data_set_counts(vrs_data *data, const double *successes, const double *failures,
                               int64_t count, vrs_error *error) {
  return guard(error, [&] {
    check_input(successes, "successes", count);
    check_input(failures, "failures", count);
    set_counts(required(data, "data")->value, successes, failures, count);
  });
}

vrs_status vrs_data_set_events(vrs_data *data, const double *events, int64_t count,
                               vrs_error *error) {
  return guard(error, [&] {
    check_input(events, "events", count);
    set_events(required(data, "data")->value, events, count);
  });
}

vrs_status vrs_data_set_strata(vrs_data *data, const int32_t *strata, int64_t count,
                               vrs_error *error) {
  return guard(error, [&] {
    check_input(strata, "strata", count);
    set_strata(required(data, "data")->value, strata, count);
  });
}
