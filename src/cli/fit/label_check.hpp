// A multinomial fit makes a class of each distinct label. Given a continuous target by mistake, it
// could run for hours.
#pragma once

#include "cli/library.hpp"

namespace vrs::cli {

// In rising order.
std::vector<double> distinct_values(std::vector<double> values);
std::vector<double> distinct_labels(const vrs_data *data);

// Warns if the labels of `rows` rows look like measurements, and fails if that is beyond doubt.
void check_labels_are_classes(const std::vector<double> &distinct, std::int64_t rows);

}  // namespace vrs::cli
