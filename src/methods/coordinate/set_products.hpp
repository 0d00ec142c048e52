#pragma once

#include "methods/coordinate/working_set.hpp"
#include "rows/centring.hpp"

namespace vrs {

// A few rows of a working set's Hessian, straight from its columns. They share each read of those.
class SetProducts {
 public:
  static constexpr Index kRows = kSpreadWidth;

  // The Hessian is that of the `shares` if there are any, else of the `curvatures` and their total.
  SetProducts(const LinearProblem &problem, const WorkingSet &set, const Vector &curvatures,
              double total, const RiskShares *shares)
      : problem_(problem), set_(set), curvatures_(curvatures), total_(total), shares_(shares) {}

  // Finds the entries of `count` places, at most kRows, with all places from `first` on.
  void find(const Index *places, Index count, Index first);

  // Of the k-th of those places.
  [[nodiscard]] double mean(Index k) const { return means_[k]; }
  [[nodiscard]] double entry(Index k, Index place) const { return entries_[place * kRows + k]; }

 private:
  void spread_out(const Index *places, Index count);

  const LinearProblem &problem_;
  const WorkingSet &set_;
  const Vector &curvatures_;
  double total_;
  const RiskShares *shares_;
  std::array<double, kRows> means_{};
  Vector spread_;  // [i * kRows + k]: the centred columns, times the rows' Hessian
  Vector entries_, column_;
};

}  // namespace vrs
