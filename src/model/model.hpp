#pragma once

#include <string>

#include "base/buffer.hpp"
#include "data/dataset.hpp"
#include "data/used_columns.hpp"
#include "vrsolver.h"

namespace vrs {

// A Cox model's cumulative baseline hazard, as steps by stratum and then by time.
struct BaselineHazard {
  Buffer<std::int32_t> strata;
  Vector times;
  Vector log_hazards;  // of a row whose margin is 0; the hazard itself may overflow
};

// The options that a model keeps, since they define its loss.
struct LossParameters {
  double huber_delta = 1;
  double tweedie_power = 1.5;
  double nb_size = 1;
  std::string ties = "efron";
};

struct Model : LossParameters {
  std::string loss;  // a built-in loss's name, or "custom"
  Index cols = 0;
  Index outputs = 1;
  std::shared_ptr<const UsedColumns> used;  // the columns that can be non-zero; null for all
  Vector coefficients;                      // [k * places() + place]
  Vector intercepts;                        // one an output
  Vector classes;                           // rising; empty for regression
  double l1 = 0;
  double l2 = 0;
  BaselineHazard hazard;
  vrs_status status = VRS_OK;
  int index_base = VRS_INDEX_BASE_AUTO;
  bool has_offsets = false;              // in its fit, whether from a column or an array
  std::shared_ptr<const Schema> schema;  // null unless it was fitted on a table

  [[nodiscard]] Index places() const { return used ? length(used->columns()) : cols; }
  // -1 for a column whose coefficients are 0, as are all beyond the model's.
  [[nodiscard]] Index place_of(Index column) const {
    return column >= cols ? -1 : used ? used->place_of(column) : column;
  }
  [[nodiscard]] Index column_at(Index place) const { return used ? used->columns()[place] : place; }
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

// The places, rising, at which some output's coefficient is not +0.
Buffer<std::int32_t> occupied_places(const Model &model);

// A model is wide if all its coefficients would outgrow the cache. Others predict faster when held
// in full. The two forms sum in different orders, so a model is handed out as it would be loaded.
bool is_wide(const Model &model);

// Leaves out the empty columns of a wide model, if they are at least half.
void narrow_if_wide(Model &model);

// Whether the model finds its offsets in a table, as an offset or exposure column.
bool names_offsets(const Model &model);

// Fails if the target is categorical and `loss` would read its classes as quantities.
void check_target_suits(const Schema &schema, std::string_view loss);

// Gives a fitted model the names of its data, and notes whether that had offsets.
void adopt_schema(Model &model, const Dataset &data);

// Fails if both come from tables, and a column or label of one means something else in the other.
void check_same_encoding(const Model &model, const Dataset &data);

}  // namespace vrs
