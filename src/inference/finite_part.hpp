// The part of a fit that has standard errors, where the model itself is not the usual minimum.
//
// Without a minimum, the separated rows are fitted perfectly in the limit, and then carry no
// information. The other rows have a minimum, which determines some of the coefficients (Geyer,
// 2009). A minimiser of least norm is only moved to the one whose aliased columns are 0.
#pragma once

#include <optional>

#include "base/context.hpp"
#include "inference/request.hpp"

namespace vrs {

struct FinitePart {
  Model model;
  Vector weights;              // with those of the classes in them, and 0 in the separated rows
  Options options;             // the request's, without class weights
  Buffer<Index> undetermined;  // columns, of which the intercept is the last
};

// Nothing if the request's model can be used as it is. Fails if no such part exists.
std::optional<FinitePart> find_finite_part(const InferenceRequest &request, Context &context);

}  // namespace vrs
