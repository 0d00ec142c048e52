// Single fits, from options to results.
#pragma once

#include "fit/linear_fitter.hpp"

namespace vrs {

// Refuses unused options and null data itself, so that in a sharded fit all ranks hear of it.
Fit fit_linear(const Dataset *data, const Options &options);

// `x` is written only when a report is returned.
Report minimize_sum(Index terms, Index dimension, Callback<vrs_sum_fn> sum, const Options &options,
                    double *x);

}  // namespace vrs
