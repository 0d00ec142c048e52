#pragma once

#include <array>

#include "methods/coordinate/working_set.hpp"
#include "methods/shared/clusters.hpp"
#include "rows/centring.hpp"

namespace vrs {

// Finds a working set's Clusters. Columns that are nearly parallel are largest in the same rows, so
// only those that share one of their heaviest rows are compared. The ties are remembered, and along
// a path only newcomers are looked at.
class ColumnClusters {
 public:
  ColumnClusters(LinearProblem &problem, const WorkingSet &set) : problem_(problem), set_(set) {}

  [[nodiscard]] bool in_use() const { return !heaviest_.empty(); }
  // Under these curvatures. The set's diagonal must be theirs.
  Clusters find(const Vector &second, const Centring &centring);

 private:
  static constexpr Index kHeaviestRows = 3;  // more than one, since two may be nearly tied
  struct Tie {
    double correlation;
    Index from;
    Index to;
  };

  [[nodiscard]] double hessian_at(Index s, Index t, const Vector &second,
                                  const Centring &centring) const;
  void note_heaviest_rows(Index s, const Vector &second);
  void tie_newcomers(const Vector &second, const Centring &centring);
  void join();
  void find_block(const Buffer<Index> &places, const Vector &second, const Centring &centring,
                  Vector &out);

  LinearProblem &problem_;
  const WorkingSet &set_;
  Vector spread_;                                             // by row; 0 between uses
  Buffer<std::array<std::int32_t, kHeaviestRows>> heaviest_;  // by column; -1 for none
  std::vector<Tie> ties_;                                     // between columns, the closest first
  Buffer<Index> joined_;                                      // the set that groups_ is of
  std::vector<Buffer<Index>> groups_;
  Vector reference_;  // the curvatures when the ties were last forgotten
};

}  // namespace vrs
