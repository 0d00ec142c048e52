#pragma once

#include "algebra/centring.hpp"
#include "curvature/set/column_set.hpp"

namespace vrs {

// A few rows of a working set's Hessian, straight from its columns. They share each read of those.
class SetProducts {
 public:
  static constexpr Index kRows = kSpreadWidth;

  // `total` is the sum of the Hessian's bound.
  SetProducts(const ColumnSet &set, const MarginHessian &rows, double total)
      : problem_(set.problem()), set_(set), rows_(rows), total_(total) {}

  // Finds the entries of `count` places, at most kRows, with all places from `first` on.
  void find(const Index *places, Index count, Index first);

  // Of the k-th of those places.
  [[nodiscard]] double mean(Index k) const { return means_[k]; }
  [[nodiscard]] double entry(Index k, Index place) const { return entries_[place * kRows + k]; }

 private:
  void spread_out(const Index *places, Index count);

  const LinearProblem &problem_;
  const ColumnSet &set_;
  const MarginHessian &rows_;
  double total_;
  std::array<double, kRows> means_{};
  Vector spread_;  // [i * kRows + k]: the centred columns, times the rows' Hessian
  Vector entries_, column_;
};

}  // namespace vrs
