#include "curvature/set/column_set.hpp"

namespace vrs {

SetRows::SetRows(const ColumnSet &set, Index count) : offsets(count + 2, 0) {
  // Each row's start is held one place late, where filling the row turns it into its end.
  for (const ColumnCache::Column &column : set.columns) {
    for (Index e = 0; e < column.size; ++e) ++offsets[column.rows[e] + 2];
  }
  pairs = sum_over(count, [&](Index i) { return square(static_cast<double>(offsets[i + 2])); }) / 2;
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

void ColumnSet::describe() {
  penalty = problem_.penalty().on(coordinates);
  columns.resize(size());
  outputs.resize(size());
  for (Index s = 0; s < size(); ++s) {
    columns[s] = cache_[coordinates[s] / problem_.outputs()];
    outputs[s] = coordinates[s] % problem_.outputs();
  }
  entries_ = sum_over(size(), [&](Index s) { return static_cast<double>(columns[s].size); });
  if (sorted_ == coordinates) return;
  rows_.reset();
  rows_memory_.reset();
  product_.forget();
}

void ColumnSet::sort_into_rows() {
  const double bytes = 12 * entries_ + 8 * problem_.shape().rows;
  if (rows_ || bytes > problem_.context().memory_left()) return;
  rows_memory_.emplace(problem_.context(), bytes, "the rows of its working set");
  rows_.emplace(*this, problem_.rows());
  sorted_ = coordinates;
}

void ColumnSet::multiply(const Vector &move, Vector &out) {
  if (rows_) return product_.multiply(rows_->view, move, out);
  out.assign(problem_.rows() * problem_.outputs(), 0);
  for (Index s = 0; s < size(); ++s) {
    if (move[s] != 0) columns[s].add_to(move[s], &out[outputs[s]], problem_.outputs());
  }
}

void ColumnSet::multiply_transposed(const Vector &slopes, Vector &out) {
  if (rows_) return product_.multiply_transposed(rows_->view, slopes, out);
  out.resize(size());
  for (Index s = 0; s < size(); ++s)
    out[s] = columns[s].dot(&slopes[outputs[s]], problem_.outputs());
}

}  // namespace vrs
