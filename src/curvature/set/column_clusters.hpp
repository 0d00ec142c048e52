#pragma once

#include <array>

#include "algebra/centring.hpp"
#include "curvature/set/column_set.hpp"
#include "subproblem/clusters.hpp"

namespace vrs {

// Finds a working set's Clusters. Columns that are nearly parallel are largest in the same rows, so
// only those that share one of their heaviest rows are compared. The ties are remembered, and along
// a path only newcomers are looked at.
class ColumnClusters {
 public:
  // The Hessian of the centred columns.
  struct Hessian {
    const Vector &second;  // of the rows
    const Centring &centring;
    const Vector &diagonal;
  };

  explicit ColumnClusters(const ColumnSet &set) : problem_(set.problem()), set_(set) {}

  [[nodiscard]] bool in_use() const { return !heaviest_.empty(); }
  // The places of each cluster.
  const std::vector<Buffer<Index>> &find(const Hessian &hessian);

 private:
  static constexpr Index kHeaviestRows = 3;  // more than one, since two may be nearly tied
  struct Tie {
    double correlation;
    Index from;
    Index to;
  };

  [[nodiscard]] double hessian_at(Index s, Index t, const Hessian &hessian) const;
  void note_heaviest_rows(Index s, const Vector &second);
  void tie_newcomers(const Hessian &hessian);
  void join(const Vector &diagonal);

  LinearProblem &problem_;
  const ColumnSet &set_;
  Buffer<std::array<std::int32_t, kHeaviestRows>> heaviest_;  // by column; -1 for none
  std::vector<Tie> ties_;                                     // between columns, the closest first
  Buffer<Index> joined_;                                      // the set that groups_ is of
  std::vector<Buffer<Index>> groups_;
  Vector reference_;  // the curvatures when the ties were last forgotten
};

}  // namespace vrs
