#pragma once

#include "base/context.hpp"
#include "losses/responses.hpp"

namespace vrs {

// This rank's rows with weight, grouped into the clusters of all ranks in the order of their names.
struct RowClusters {
  Buffer<Index> starts;  // of each cluster among the rows, and last their end
  Buffer<Index> rows;

  [[nodiscard]] Index count() const { return length(starts) - 1; }
  [[nodiscard]] Index size(Index cluster) const { return starts[cluster + 1] - starts[cluster]; }
  [[nodiscard]] Index row(Index cluster, Index member) const {
    return rows[starts[cluster] + member];
  }
};

// `names` has one for each of the data's rows. Fails unless there are two clusters.
RowClusters group_by_cluster(const Dataset &data, const Responses &responses,
                             const std::int32_t *names, Collective &ranks);

}  // namespace vrs
