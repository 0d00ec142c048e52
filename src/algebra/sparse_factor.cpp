#include "algebra/sparse_factor.hpp"

#include <array>

#include "algebra/vectors.hpp"

namespace vrs {

SparseFactor::SparseFactor(Context &context, const Kernels &kernels, Matrix matrix,
                           Elimination elimination)
    : context_(context),
      kernels_(kernels),
      matrix_(matrix),
      order_(std::move(elimination)),
      constant_(length(order_.order)),
      values_(order_.rows.size()),
      pivots_(order_.leading()),
      borders_(order_.leading() * (kWidestBorder + 1)),
      tail_(order_.tail() + kWidestBorder + 1) {}

double SparseFactor::bytes_for(const Elimination &elimination) {
  return 12 * static_cast<double>(elimination.rows.size()) +
         8 * static_cast<double>((kWidestBorder + 40) * length(elimination.order)) +
         Triangle::bytes_for(elimination.tail() + kWidestBorder + 1);
}

double SparseFactor::diagonal(Index j) const {
  const double whole = matrix_.diagonal[j];
  return std::max(whole - matrix_.total * square(matrix_.means[j]), kRaisedShare * whole);
}

void SparseFactor::add_product(const Vector &vector, Vector &out) const {
  const SparseSymmetric &apart = matrix_.apart;
  Vector product(constant_);
  kernels_.multiply(
      {constant_, constant_, apart.offsets.data(), apart.indices.data(), apart.values.data()}, 0,
      constant_, nullptr, vector.data(), 1, product.data());
  const double shift = matrix_.total * dot(matrix_.means, vector);
  for (Index j = 0; j < constant_; ++j)
    out[j] += product[j] + matrix_.diagonal[j] * vector[j] - shift * matrix_.means[j];
}

bool SparseFactor::updates_pay(Index joining, Index leaving, Index /*size*/) const {
  return !members_.empty() && border_width() + joining <= kWidestBorder + 1 &&
         static_cast<double>(joining + leaving) * order_.solve_cost() < 2 * order_.factor_cost();
}

void SparseFactor::factor(Buffer<Index> members) {
  members_.clear();  // in case of an interruption
  Mask present(constant_, 0);
  for (const Index j : members) present[order_.places[j]] = 1;
  factor_leading(present);
  factor_tail(present);
  members_.assign(constant_ + 1, -1);
  for (const Index j : members) members_[order_.places[j]] = j;
}

// Each column gathers what the earlier ones take from it. Those wait in a list at the next place
// that they reach. The rows of empty places are carried along, and never read.
void SparseFactor::factor_leading(const Mask &present) {
  const SparseSymmetric &apart = matrix_.apart;
  const Index leading = order_.leading();
  Buffer<Index> heads(leading, -1);
  Buffer<Index> links(leading);
  Buffer<Index> reached(order_.offsets.begin(), order_.offsets.end());
  const auto enlist = [&](Index q) {
    if (reached[q] < order_.offsets[q + 1] && order_.rows[reached[q]] < leading)
      links[q] = std::exchange(heads[order_.rows[reached[q]]], q);
  };
  work_.assign(constant_, 0);
  context_.for_each(leading, [&](Index p) {
    const Index j = order_.order[p];
    const bool member = present[p] != 0;
    double pivot = matrix_.diagonal[j];
    double moment = matrix_.total * matrix_.means[j];
    for (Index at = apart.offsets[j]; member && at < apart.offsets[j + 1]; ++at)
      work_[order_.places[apart.indices[at]]] = apart.values[at];
    for (Index q = heads[p], next = 0; q >= 0; q = next) {
      next = links[q];
      const double share = values_[reached[q]++];
      pivot -= square(share);
      moment -= share * border(q)[0];
      for (Index at = reached[q], end = member ? order_.offsets[q + 1] : 0; at < end; ++at)
        work_[order_.rows[at]] -= share * values_[at];
      enlist(q);
    }
    pivots_[p] =
        member ? std::sqrt(std::max(pivot, 0.0) + kRaisedShare * matrix_.diagonal[j]) : kInfinity;
    const double inverse = 1 / pivots_[p];
    border(p)[0] = moment * inverse;
    for (Index at = order_.offsets[p]; at < order_.offsets[p + 1]; ++at)
      values_[at] = std::exchange(work_[order_.rows[at]], 0) * inverse;
    if (member) enlist(p);
  });
}

void SparseFactor::factor_tail(const Mask &present) {
  const SparseSymmetric &apart = matrix_.apart;
  const Index leading = order_.leading();
  const Index size = order_.tail();
  tail_.set_size(size + 1);
  Vector floors(size + 1, kRaisedShare * matrix_.total);
  Vector moments(size + 1, matrix_.total);  // the constant's column
  for (Index t = 0; t < size; ++t) {
    const Index j = order_.order[leading + t];
    double *row = tail_.row(t);
    std::fill(row + t, row + size + kTilePadding, 0);
    for (Index at = apart.offsets[j]; at < apart.offsets[j + 1]; ++at) {
      if (const Index u = order_.places[apart.indices[at]] - leading; u > t)
        row[u] = apart.values[at];
    }
    row[t] = matrix_.diagonal[j];
    floors[t] = kRaisedShare * row[t];
    moments[t] = matrix_.total * matrix_.means[j];
  }
  context_.for_each(leading, [&](Index p) {
    if (present[p] == 0) return;
    const auto first = std::lower_bound(order_.rows.begin() + order_.offsets[p],
                                        order_.rows.begin() + order_.offsets[p + 1], leading);
    const std::array<Index, 2> extent = {first - order_.rows.begin(), order_.offsets[p + 1]};
    const MatrixView part{
        1, size, extent.data(), order_.rows.data(), values_.data(), 0, static_cast<int>(leading)};
    const Index only = 0;
    const double sign = -1;
    kernels_.scatter_outer(part, &only, &sign, 1, {tail_.row(0), tail_.stride()});
    for (Index at = extent[0]; at < extent[1]; ++at)
      moments[order_.rows[at] - leading] -= border(p)[0] * values_[at];
    moments[size] -= square(border(p)[0]);
  });
  for (Index t = 0; t <= size; ++t) {
    tail_.row(t)[size] = moments[t];
    tail_.row(t)[t] += floors[t];
    floors[t] = t == size || present[leading + t] != 0 ? floors[t] / 2 : kInfinity;
  }
  factor_above(context_, kernels_, tail_, floors);
}

void SparseFactor::solve_forward(Vector &values) const {
  const Index leading = order_.leading();
  const Index width = border_width();
  for (Index p = 0; p < leading; ++p) {
    const double unknown = values[p] /= pivots_[p];
    if (unknown == 0) continue;
    for (Index at = order_.offsets[p]; at < order_.offsets[p + 1]; ++at)
      values[order_.rows[at]] -= unknown * values_[at];
    const double *entries = border(p);
    for (Index b = 0; b < width; ++b) values[constant_ + b] -= unknown * entries[b];
  }
  kernels_.solve_lower(tail_.row(0), tail_.size(), tail_.stride(), &values[leading]);
}

void SparseFactor::solve(Vector &values) const {
  solve_forward(values);
  kernels_.solve_transposed(tail_.row(0), tail_.size(), tail_.stride(), &values[order_.leading()]);
  for (Index p = order_.leading() - 1; p >= 0; --p) {
    const Index start = order_.offsets[p];
    const double *entries = border(p);
    const double known =
        sum_over(order_.offsets[p + 1] - start,
                 [&](Index e) { return values_[start + e] * values[order_.rows[start + e]]; }) +
        sum_over(border_width(), [&](Index b) { return entries[b] * values[constant_ + b]; });
    values[p] = (values[p] - known) / pivots_[p];
  }
}

void SparseFactor::join(Index member) {
  const SparseSymmetric &apart = matrix_.apart;
  const Index leading = order_.leading();
  Vector column(constant_, 0);
  for (Index at = apart.offsets[member]; at < apart.offsets[member + 1]; ++at)
    column[apart.indices[at]] = apart.values[at];
  work_.resize(members_.size());
  for (Index p = 0; p < length(work_); ++p) work_[p] = members_[p] >= 0 ? column[members_[p]] : 0;
  work_[constant_] = matrix_.total * matrix_.means[member];
  solve_forward(work_);
  const Index last = tail_.size();
  for (Index p = 0; p < leading; ++p) border(p)[border_width()] = work_[p];
  for (Index t = 0; t < last; ++t) tail_.row(t)[last] = work_[leading + t];
  const double whole = matrix_.diagonal[member];
  tail_.row(last)[last] =
      std::sqrt(std::max(whole - dot(work_, work_), 0.0) + kRaisedShare * whole);
  tail_.set_size(last + 1);
  members_.push_back(member);
}

// Rotations fold its column into the later ones, which reach every place that it does.
void SparseFactor::leave(Index place) {
  const Index leading = order_.leading();
  const Index size = length(members_);
  work_.assign(size, 0);
  if (place < leading) {
    for (Index at = order_.offsets[place]; at < order_.offsets[place + 1]; ++at)
      work_[order_.rows[at]] = values_[at];
    std::copy_n(border(place), border_width(), &work_[constant_]);
    pivots_[place] = kInfinity;
  } else {
    double *row = tail_.row(place - leading) + (place - leading);
    std::swap_ranges(row + 1, row + (size - place), work_.begin() + place + 1);
    *row = kInfinity;
  }
  members_[place] = -1;
  for (Index p = place + 1; p < size; ++p) {
    if (work_[p] == 0 || (members_[p] < 0 && p != constant_)) continue;
    if (p >= leading) {
      double *row = tail_.row(p - leading) + (p - leading);
      Rotation(*row, work_[p])(row, &work_[p], size - p);
      continue;
    }
    const Rotation rotate(pivots_[p], work_[p]);
    rotate(pivots_[p], work_[p]);
    for (Index at = order_.offsets[p]; at < order_.offsets[p + 1]; ++at)
      rotate(values_[at], work_[order_.rows[at]]);
    rotate(border(p), &work_[constant_], border_width());
  }
}

}  // namespace vrs
