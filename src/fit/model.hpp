#pragma once

#include <string>

#include "base/buffer.hpp"
#include "data/used_columns.hpp"
#include "vrsolver.h"

namespace vrs {

// A Cox model's cumulative baseline hazard, as steps by stratum and then by time.
struct BaselineHazard {
  Buffer<std::int32_t> strata;
  Vector times;
  Vector log_hazards;  // of a row whose margin is 0; the hazard itself may overflow
};

struct Model {
  std::string loss;  // a built-in loss's name, or "custom"
  Index cols = 0;
  Index outputs = 1;
  std::shared_ptr<const UsedColumns> used;  // the columns that can be non-zero; null for all
  Vector coefficients;                      // [k * places() + place]
  Vector intercepts;                        // one an output
  Vector classes;                           // rising; empty for regression
  double l1 = 0;
  double l2 = 0;
  double huber_delta = 1;
  double tweedie_power = 1.5;
  double nb_size = 1;
  std::string ties = "efron";
  BaselineHazard hazard;
  vrs_status status = VRS_OK;
  int index_base = VRS_INDEX_BASE_AUTO;

  [[nodiscard]] Index places() const { return used ? length(used->columns()) : cols; }
  // -1 for a column whose coefficients are 0, as are all beyond the model's.
  [[nodiscard]] Index place_of(Index column) const {
    return column >= cols ? -1 : used ? used->place_of(column) : column;
  }
  [[nodiscard]] double coefficient(Index output, Index place) const {
    return coefficients[output * places() + place];
  }
};

// Fails with `status` unless the loss is known, the sizes fit it and every value is finite.
void validate_model(const Model &model, vrs_status status);

// The part of validate_model() that reads only the loss, `cols` and `outputs`.
void validate_model_shape(const Model &model, Index class_count, vrs_status status);

// Writes all of them, as out[k * cols + j].
void write_coefficients(const Model &model, double *out);

Index count_nonzeros(const Model &model);

}  // namespace vrs
