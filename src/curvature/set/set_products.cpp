#include "curvature/set/set_products.hpp"

namespace vrs {

void SetProducts::spread_out(const Index *places, Index count) {
  const Index rows = problem_.rows();
  const Vector &curvatures = rows_.bound();
  const bool diagonal = rows_.is_diagonal();
  spread_.resize(rows * kRows);
  if (count < kRows) std::fill(spread_.begin(), spread_.end(), 0);
  for (Index k = 0; k < count; ++k) {
    const ColumnCache::Column &column = set_.columns[places[k]];
    means_[k] = column.dot(curvatures.data()) / total_;
    const double centre = problem_.has_intercept() ? means_[k] : 0;
    const double *values = column.values;
    if (column.whole == nullptr || !diagonal) {
      column_.assign(rows, 0);
      column.add_to(1, column_.data());
      values = column_.data();
    }
    if (!diagonal) rows_.multiply_centred(column_);
    for (Index i = 0; i < rows; ++i) {
      spread_[i * kRows + k] = diagonal ? curvatures[i] * (values[i] - centre) : column_[i];
    }
  }
}

void SetProducts::find(const Index *places, Index count, Index first) {
  spread_out(places, count);
  const Kernels &kernels = problem_.kernels();
  const Index rows = problem_.rows();
  entries_.resize(set_.size() * kRows);
  Buffer<const double *> whole;
  Buffer<double *> results;
  for (Index s = first; s < set_.size(); ++s) {
    const ColumnCache::Column &column = set_.columns[s];
    if (column.whole != nullptr) {
      whole.push_back(column.values);
      results.push_back(&entries_[s * kRows]);
      continue;
    }
    const std::array<Index, 2> extent = {0, column.size};
    kernels.multiply({1, rows, extent.data(), column.rows, column.values}, 0, 1, nullptr,
                     spread_.data(), kRows, &entries_[s * kRows]);
  }
  kernels.multiply_spread(whole.data(), length(whole), rows, spread_.data(), results.data());
  problem_.context().poll();
}

}  // namespace vrs
