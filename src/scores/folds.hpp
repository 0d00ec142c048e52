#pragma once

#include <string>
#include <vector>

#include "data/dataset.hpp"
#include "options/options.hpp"

namespace vrs {

struct Fold {
  Index name = 0;          // as the caller numbers it
  Buffer<Index> rows;      // held out; in order, and all of positive weight
  std::string title = {};  // for messages: its number, or its name in a table
};

// The folds that `given` describes, one number a row, or if it is null a seeded deal. The deal is
// stratified by class, or by event. Every training part must keep every class, or an event.
std::vector<Fold> make_folds(const Dataset &data, const Options &options,
                             const std::int32_t *given);

// The distinct numbers in `given`, one a row.
Index count_folds(const Dataset &data, const std::int32_t *given);

// The data's weights, with 0 for the rows of `fold`.
Vector training_weights(const Dataset &data, const Fold &fold);

// One of the splits of vrs_fit_splits(). The arrays have a value for each row.
struct Split {
  Index number;
  Vector penalties;
  const double *training;
  const std::int32_t *testing;  // may be null
};

// Each checks its array.
Vector training_weights(const Dataset &data, const Split &split);
Fold test_part(const Dataset &data, const Options &options, const Split &split);

}  // namespace vrs
