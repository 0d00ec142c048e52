#include "curvature/set/column_clusters.hpp"

#include <numeric>

#include "subproblem/dense_lasso.hpp"

namespace vrs {

double ColumnClusters::hessian_at(Index s, Index t, const Hessian &hessian) const {
  const auto &[second, centring, diagonal] = hessian;
  const ColumnCache::Column &a = set_.columns[s];
  const ColumnCache::Column &b = set_.columns[t];
  double sum = 0;
  for (Index e = 0, f = 0; e < a.size && f < b.size;) {
    const Index row = std::min(a.rows[e], b.rows[f]);
    if (a.rows[e] == b.rows[f]) sum += second[row] * a.values[e] * b.values[f];
    e += Index{a.rows[e] == row};
    f += Index{b.rows[f] == row};
  }
  return sum - centring.total * centring.means[s] * centring.means[t];
}

void ColumnClusters::note_heaviest_rows(Index s, const Vector &second) {
  const ColumnCache::Column &column = set_.columns[s];
  auto &rows = heaviest_[set_.coordinates[s]];
  std::array<double, kHeaviestRows> weights{};
  for (Index e = 0; e < column.size; ++e) {
    std::int32_t row = column.rows[e];
    double weight = second[row] * square(column.values[e]);
    for (Index k = 0; k < kHeaviestRows && weight > weights.back(); ++k) {
      if (weight <= weights[k]) continue;
      std::swap(weight, weights[k]);
      std::swap(row, rows[k]);
    }
  }
}

void ColumnClusters::tie_newcomers(const Hessian &hessian) {
  constexpr Index kMostCompared = 12;  // with each column, for each of its heaviest rows
  constexpr Index kMostUnequal = 8;    // a column that is so much longer is seldom parallel
  constexpr double kLeastCorrelation = 0.5;
  Mask fresh(set_.size());
  std::vector<std::pair<std::int32_t, Index>> listed;
  for (Index s = 0; s < set_.size(); ++s) {
    if (!(hessian.diagonal[s] > kLooseCurvature)) continue;
    fresh[s] = static_cast<char>(heaviest_[set_.coordinates[s]][0] < 0);
    if (fresh[s] != 0) note_heaviest_rows(s, hessian.second);
    for (const std::int32_t row : heaviest_[set_.coordinates[s]]) {
      if (row >= 0) listed.emplace_back(row, s);
    }
  }
  std::sort(listed.begin(), listed.end());
  const Index known = length(ties_);
  problem_.context().for_each(length(listed), [&](Index at) {
    const auto [row, s] = listed[at];
    for (Index other = at - 1;
         other >= std::max<Index>(at - kMostCompared, 0) && listed[other].first == row; --other) {
      const Index t = listed[other].second;
      const auto [shorter, longer] = std::minmax(set_.columns[s].size, set_.columns[t].size);
      if (fresh[s] + fresh[t] == 0 || longer > kMostUnequal * shorter) continue;
      const double correlation = std::abs(hessian_at(s, t, hessian)) /
                                 std::sqrt(hessian.diagonal[s] * hessian.diagonal[t]);
      if (correlation > kLeastCorrelation)
        ties_.push_back({correlation, set_.coordinates[s], set_.coordinates[t]});
    }
  });
  const auto closer = [](const Tie &left, const Tie &right) {
    return std::tuple(-left.correlation, left.from, left.to) <
           std::tuple(-right.correlation, right.from, right.to);
  };
  if (length(ties_) > known) std::sort(ties_.begin(), ties_.end(), closer);
}

// The closest first, so that a cluster that has to be cut is cut at a weak tie.
void ColumnClusters::join(const Vector &diagonal) {
  Buffer<Index> homes(problem_.cols(), -1);
  for (Index s = 0; s < set_.size(); ++s) {
    if (diagonal[s] > kLooseCurvature) homes[set_.coordinates[s]] = s;
  }
  std::vector<Buffer<Index>> groups(set_.size());
  for (const Tie &tie : ties_) {
    const Index kept = homes[tie.from];
    const Index left = homes[tie.to];
    if (kept < 0 || left < 0 || kept == left) continue;
    for (const Index home : {kept, left}) {
      if (groups[home].empty()) groups[home].push_back(home);
    }
    if (length(groups[kept]) + length(groups[left]) > Clusters::kLargest) continue;
    for (const Index s : std::exchange(groups[left], {})) {
      homes[set_.coordinates[s]] = kept;
      groups[kept].push_back(s);
    }
  }
  groups_.clear();
  for (Buffer<Index> &group : groups) {
    if (group.size() > 1) groups_.push_back(std::move(group));
  }
}

const std::vector<Buffer<Index>> &ColumnClusters::find(const Hessian &hessian) {
  const Vector &second = hessian.second;
  constexpr double kMostDrift = 0.4;  // of the curvatures, after which other rows are the heaviest
  const double drift =
      sum_over(length(reference_), [&](Index i) { return std::abs(second[i] - reference_[i]); });
  if (!in_use() || drift > kMostDrift * hessian.centring.total) {
    joined_.clear();
    ties_.clear();
    reference_ = second;
    heaviest_.assign(problem_.cols(), {-1, -1, -1});
  }
  if (joined_ != set_.coordinates) {
    tie_newcomers(hessian);
    join(hessian.diagonal);
    joined_ = set_.coordinates;
  }
  return groups_;
}

}  // namespace vrs
