#include "inference/clusters.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace vrs {
namespace {

// Gathers by a sum: each rank writes its names into its own range of an array of zeros.
Vector names_of_all_ranks(const Vector &own, Collective &ranks) {
  Vector starts(ranks.ranks() + 1, 0);
  starts[ranks.rank() + 1] = static_cast<double>(own.size());
  ranks.sum(starts.data(), length(starts));
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Vector all(static_cast<Index>(starts.back()), 0);
  std::copy(own.begin(), own.end(), all.begin() + static_cast<Index>(starts[ranks.rank()]));
  ranks.sum(all.data(), length(all));
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

}  // namespace

RowClusters group_by_cluster(const Dataset &data, const Responses &responses,
                             const std::int32_t *names, Collective &ranks) {
  std::vector<std::pair<std::int32_t, Index>> members;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    if (responses.weight(row) == 0) continue;
    if (names[row] < 0) {
      fail(VRS_ERROR_ARGUMENT, "the cluster of row ", row + data.position_base, " is ", names[row],
           "; it must not be negative");
    }
    members.emplace_back(names[row], row);
  }
  if (!std::is_sorted(members.begin(), members.end())) std::sort(members.begin(), members.end());
  Vector distinct;
  for (const auto &[name, row] : members) {
    if (distinct.empty() || distinct.back() != name) distinct.push_back(name);
  }
  if (ranks.sharded()) distinct = names_of_all_ranks(distinct, ranks);
  if (distinct.size() < 2) {
    fail(VRS_ERROR_ARGUMENT,
         "all rows with positive weight are in one cluster; this covariance needs at least 2");
  }
  RowClusters clusters{{0}, {}};
  auto member = members.begin();
  for (const double name : distinct) {
    for (; member != members.end() && member->first == name; ++member)
      clusters.rows.push_back(member->second);
    clusters.starts.push_back(length(clusters.rows));
  }
  return clusters;
}

}  // namespace vrs
