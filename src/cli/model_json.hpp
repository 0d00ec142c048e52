// The members that describe a model, for both `fit --json` and `show --json`.
#pragma once

#include "json.hpp"
#include "library.hpp"

namespace vrs::cli {

// The loss and the sizes; and for a table's model, its names.
void add_shape(JsonObject &json, const vrs_model *model);

// The intercepts and the coefficients.
void add_point(JsonObject &json, const vrs_model *model);

}  // namespace vrs::cli
