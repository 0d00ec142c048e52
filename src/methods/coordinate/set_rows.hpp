#pragma once

#include <numeric>

#include "methods/coordinate/working_set.hpp"

namespace vrs {

// A working set's columns as a matrix of their own.
struct SetRows {
  SetRows(const WorkingSet &set, Index count) : offsets(count + 2, 0) {
    // Each row's start is held one place late, where filling the row turns it into its end.
    for (const ColumnCache::Column &column : set.columns) {
      for (Index e = 0; e < column.size; ++e) ++offsets[column.rows[e] + 2];
    }
    pairs =
        sum_over(count, [&](Index i) { return square(static_cast<double>(offsets[i + 2])); }) / 2;
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    places.resize(offsets.back());
    values.resize(offsets.back());
    for (Index s = 0; s < set.size(); ++s) {
      const ColumnCache::Column column = set.columns[s];
      for (Index e = 0; e < column.size; ++e) {
        const Index at = offsets[column.rows[e] + 1]++;
        places[at] = static_cast<std::int32_t>(s);
        values[at] = column.values[e];
      }
    }
    view = {count, set.size(), offsets.data(), places.data(), values.data()};
  }
  SetRows(const SetRows &) = delete;
  SetRows &operator=(const SetRows &) = delete;

  Buffer<Index> offsets;
  Buffer<std::int32_t> places;
  Vector values;
  MatrixView view;
  double pairs = 0;  // of entries that share a row
};

}  // namespace vrs
