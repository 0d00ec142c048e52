// Prediction. A row's result depends on no other row, and not on the instruction set.
#pragma once

#include "data/dataset.hpp"
#include "kernels/loss_traits.hpp"
#include "model/model.hpp"

namespace vrs {

// The values a row that predict() writes. Fails if the model, data and kind do not go together.
Index prediction_width(const Model &model, const Dataset &data, std::int32_t kind);

// `kind` is a VRS_PREDICT_ constant that prediction_width() has accepted.
void predict(const Model &model, const Dataset &data, std::int32_t kind, double *out);

// x.w + b + o of one row, for each output.
void row_margins(const Model &model, const Dataset &data, Index row, double *margins);

Link link_of(const Model &model);

// Turns one row's margins into its mean response, in place.
void apply_link(Link link, double *margins, Index outputs);

// The position in model.classes of the likeliest class; the first of a tie.
Index likeliest_class(const double *margins, Index outputs);

}  // namespace vrs
