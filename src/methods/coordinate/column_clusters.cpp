#include "methods/coordinate/column_clusters.hpp"

#include <numeric>

#include "methods/shared/dense_lasso.hpp"

namespace vrs {

double ColumnClusters::hessian_at(Index s, Index t, const Vector &second,
                                  const Centring &centring) const {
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

void ColumnClusters::tie_newcomers(const Vector &second, const Centring &centring) {
  constexpr Index kMostCompared = 12;  // with each column, for each of its heaviest rows
  constexpr Index kMostUnequal = 8;    // a column that is so much longer is seldom parallel
  constexpr double kLeastCorrelation = 0.5;
  Mask fresh(set_.size());
  std::vector<std::pair<std::int32_t, Index>> listed;
  for (Index s = 0; s < set_.size(); ++s) {
    if (!(set_.diagonal[s] > kLooseCurvature)) continue;
    fresh[s] = static_cast<char>(heaviest_[set_.coordinates[s]][0] < 0);
    if (fresh[s] != 0) note_heaviest_rows(s, second);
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
      const double correlation = std::abs(hessian_at(s, t, second, centring)) /
                                 std::sqrt(set_.diagonal[s] * set_.diagonal[t]);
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
void ColumnClusters::join() {
  Buffer<Index> homes(problem_.cols(), -1);
  for (Index s = 0; s < set_.size(); ++s) {
    if (set_.diagonal[s] > kLooseCurvature) homes[set_.coordinates[s]] = s;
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

void ColumnClusters::find_block(const Buffer<Index> &places, const Vector &second,
                                const Centring &centring, Vector &out) {
  const Index size = length(places);
  out.resize(size * size);
  spread_.resize(second.size(), 0);
  for (Index p = 0; p < size; ++p) {
    const Index s = places[p];
    const ColumnCache::Column &column = set_.columns[s];
    out[p * size + p] = set_.diagonal[s];
    const Index entries = p + 1 < size ? column.size : 0;
    for (Index e = 0; e < entries; ++e)
      spread_[column.rows[e]] = second[column.rows[e]] * column.values[e];
    for (Index q = p + 1; q < size; ++q) {
      const Index t = places[q];
      out[p * size + q] = out[q * size + p] =
          set_.columns[t].dot(spread_.data()) -
          centring.total * centring.means[s] * centring.means[t];
    }
    for (Index e = 0; e < entries; ++e) spread_[column.rows[e]] = 0;
  }
}

Clusters ColumnClusters::find(const Vector &second, const Centring &centring) {
  constexpr double kMostDrift = 0.4;  // of the curvatures, after which other rows are the heaviest
  const double drift =
      sum_over(length(reference_), [&](Index i) { return std::abs(second[i] - reference_[i]); });
  if (!in_use() || drift > kMostDrift * centring.total) {
    joined_.clear();
    ties_.clear();
    reference_ = second;
    heaviest_.assign(problem_.cols(), {-1, -1, -1});
  }
  if (joined_ != set_.coordinates) {
    tie_newcomers(second, centring);
    join();
    joined_ = set_.coordinates;
  }
  Clusters clusters;
  Vector hessian;
  problem_.context().for_each(length(groups_), [&](Index g) {
    find_block(groups_[g], second, centring, hessian);
    clusters.add(groups_[g], hessian);
  });
  return clusters;
}

}  // namespace vrs
