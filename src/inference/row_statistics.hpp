// The residuals and weights of a generalised linear model. Take a row of weight w whose loss l has
// the slope l' and the expected curvature I in its margin:
//
//   working residual  -l' / I               working weight     w I
//   Pearson residual  -l' sqrt(w / I)       deviance residual  -sign(l') sqrt(2 w l)
#pragma once

#include "base/collective.hpp"
#include "options/options.hpp"

namespace vrs {

enum class RowStatistic { kWeight, kResponse, kDeviance, kPearson, kWorking, kWorkingWeight };
inline constexpr const char *kRowStatisticNames =
    "weight,response_residual,deviance_residual,pearson_residual,working_residual,working_weight";

// As vrs_row_statistics() gives them. Classes are balanced over all `ranks`.
Vector row_statistics(const Model &model, const Dataset &data, const Options &options,
                      RowStatistic wanted, Collective &ranks);

}  // namespace vrs
