// Turns a table into data. `flags` are VRS_TABLE_ constants.
#pragma once

#include "data/dataset.hpp"
#include "options/options.hpp"
#include "tables/table.hpp"
#include "tables/warnings.hpp"

namespace vrs {

struct Encoded {
  Dataset data;
  Warnings warnings;
};

// Finds the levels. `options` are those of the fit to come.
Encoded encode_to_fit(const Table &table, const Options &options, std::int32_t flags);

// Matches the columns and levels with those of a model.
Encoded encode_for_schema(const Table &table, const std::shared_ptr<const Schema> &schema,
                          std::int32_t flags);

}  // namespace vrs
