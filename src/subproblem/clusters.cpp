#include "subproblem/clusters.hpp"

#include <array>

namespace vrs {

void Clusters::add(ColumnQuadratic &model, const Buffer<Index> &places) {
  const Index size = length(places);
  model.take_block(places, block_);
  list_.push_back({length(places_), size, length(hessians_)});
  places_.insert(places_.end(), places.begin(), places.end());
  for (Index p = 0; p < size; ++p)
    hessians_.insert(hessians_.end(), block_.row(p), block_.row(p) + size);
  factors_.resize(hessians_.size());
}

// Most blocks have two or three members, for which the padded and tiled factor would be all
// overhead. The diagonal is kept inverted.
void Clusters::factor(const Cluster &cluster, const Buffer<Index> &members) {
  constexpr double kFlattest = 1e-10;  // of the diagonal, for exact copies
  const Index count = length(members);
  double *lower = &factors_[cluster.entry];
  for (Index p = 0; p < count; ++p) {
    const double *row = &hessians_[cluster.entry + members[p] * cluster.size];
    for (Index q = 0; q <= p; ++q) {
      double rest = row[members[q]];
      for (Index k = 0; k < q; ++k) rest -= lower[p * count + k] * lower[q * count + k];
      lower[p * count + q] = q < p
                                 ? rest * lower[q * count + q]
                                 : 1 / std::sqrt(std::max(rest, 0.0) + kFlattest * row[members[p]]);
    }
  }
}

void Clusters::settle(ColumnQuadratic &model, const Penalty &penalty, Vector &search) {
  for (const Index c : std::exchange(unsettled_, {})) {
    const auto [start, size, entry, factored] = list_[c];
    const Buffer<Index> places(&places_[start], &places_[start] + size);
    block_.set_size(size);
    for (Index p = 0; p < size; ++p) {
      std::copy_n(&hessians_[entry + p * size], size, block_.row(p));
      search[places[p]] = 0;
    }
    minimise_block(model, penalty, places, block_);
  }
}

void Clusters::solve(Cluster &cluster, const Buffer<Index> &members, double *values) {
  std::uint64_t bits = 0;
  for (const Index k : members) bits |= std::uint64_t{1} << static_cast<unsigned>(k);
  if (std::exchange(cluster.factored, bits) != bits) factor(cluster, members);
  const Index count = length(members);
  const double *lower = &factors_[cluster.entry];
  for (Index p = 0; p < count; ++p) {
    for (Index k = 0; k < p; ++k) values[p] -= lower[p * count + k] * values[k];
    values[p] *= lower[p * count + p];
  }
  for (Index p = count - 1; p >= 0; --p) {
    values[p] *= lower[p * count + p];
    for (Index k = 0; k < p; ++k) values[k] -= lower[p * count + k] * values[p];
  }
}

void Clusters::precondition(const Face &face, const Mask &loose, const Vector &x,
                            const Vector &gradient, Vector &step) {
  // A copy of a member is pulled exactly as that one is. It stays out unless more than this share
  // of its pull outlasts the block's step.
  constexpr double kOwnPull = 1e-6;
  Buffer<Index> members;
  std::array<double, kLargest> own{};
  for (Index c = 0; c < length(list_); ++c) {
    Cluster &cluster = list_[c];
    const Index *places = &places_[cluster.start];
    members.clear();
    for (Index k = 0; k < cluster.size; ++k) {
      own[members.size()] = -gradient[places[k]];
      if (loose[places[k]] != 0) members.push_back(k);
    }
    solve(cluster, members, own.data());
    bool settled = true;
    for (Index k = 0, p = 0; k < cluster.size; ++k) {
      const Index j = places[k];
      step[j] = loose[j] != 0 ? own[p++] : 0;
      if (face.held(j)) continue;
      const double *row = &hessians_[cluster.entry + k * cluster.size];
      const auto relief = [&](Index q) { return row[members[q]] * own[q]; };
      settled = settled &&
                (loose[j] != 0 ? face.step_to_edge(j, x[j], step[j]) > 1
                               : 1 + sum_over(length(members), relief) / gradient[j] <= kOwnPull);
    }
    if (settled) continue;
    unsettled_.push_back(c);
    for (Index k = 0; k < cluster.size; ++k) step[places[k]] = 0;
  }
}

double Clusters::shorten(const Face &face, const Vector &x, const Vector &move,
                         Vector &back) const {
  double saving = 0;
  for (const Cluster &cluster : list_) {
    const Index *places = &places_[cluster.start];
    double share = 1;
    double alone = 0;
    const double *hessian = &hessians_[cluster.entry];
    for (Index k = 0; k < cluster.size; ++k) {
      const Index j = places[k];
      if (back[j] == 0) continue;
      share = std::min(share, face.step_to_edge(j, x[j], move[j]));
      alone += hessian[k * cluster.size + k] * square(back[j]) / 2;
    }
    if (alone == 0) continue;
    const double together = square(1 - share) / 2 * sum_over(cluster.size, [&](Index p) {
                              return move[places[p]] * sum_over(cluster.size, [&](Index q) {
                                       return hessian[p * cluster.size + q] * move[places[q]];
                                     });
                            });
    if (!(together < alone)) continue;
    saving += alone - together;
    for (Index k = 0; k < cluster.size; ++k) {
      const Index j = places[k];
      if (face.step_to_edge(j, x[j], move[j]) > share)
        back[j] = (share - 1) * move[j];
      else
        back[j] = face.edge(j, move[j]) - (x[j] + move[j]);
    }
  }
  return -saving;
}

}  // namespace vrs
