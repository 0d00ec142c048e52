#pragma once

#include <string>

#include "base/buffer.hpp"
#include "vrsolver.h"

namespace vrs {

struct Model {
  std::string loss;  // a built-in loss's name, or "custom"
  Index cols = 0;
  Index outputs = 1;
  Vector coefficients;  // [k * cols + j]
  Vector intercepts;    // one an output
  Vector classes;       // rising; empty for regression
  double l1 = 0;
  double l2 = 0;
  double huber_delta = 1;
  vrs_status status = VRS_OK;
  int index_base = VRS_INDEX_BASE_AUTO;
};

// Fails with `status` unless the loss is known, the sizes fit it and every value is finite.
void validate_model(const Model &model, vrs_status status);

// The part of validate_model() that reads only the loss, `cols` and `outputs`.
void validate_model_shape(const Model &model, Index class_count, vrs_status status);

Index count_nonzeros(const Model &model);

}  // namespace vrs
