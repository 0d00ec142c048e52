#include "algebra/growing_factor.hpp"

#include "algebra/costs.hpp"
#include "algebra/vectors.hpp"

namespace vrs {
namespace {

Index with_spare(Index size) { return size + size / 4 + 16; }

}  // namespace

void GrowingFactor::add_product(const Vector &vector, Vector &out) const {
  for (Index j = 0; j < matrix_->size(); ++j) {
    if (vector[j] != 0)
      kernels_.add_scaled(vector[j], matrix_->row(j), out.data(), matrix_->size());
  }
}

bool GrowingFactor::updates_pay(Index joining, Index leaving, Index size) const {
  constexpr double kChangeCost = 0.15;  // of each entry of the factor, in the units of Costs
  const auto side = static_cast<double>(size);
  return kChangeCost * static_cast<double>(joining + leaving) * square(side) <=
         Costs::cholesky(side);
}

void GrowingFactor::factor(Buffer<Index> members) {
  const Index size = length(members);
  members_.clear();  // in case of an interruption
  if (size > capacity_) make_room(size);
  factor_.set_size(size);
  Vector floors(size);
  for (Index p = 0; p < size; ++p) {
    const double *from = matrix_->row(members[p]);
    double *to = factor_.row(p);
    for (Index q = p; q < size; ++q) to[q] = from[members[q]];
    std::fill_n(to + size, kTilePadding, 0);  // the tiles run into it
    floors[p] = kRaisedShare * to[p] / 2;
    to[p] *= 1 + kRaisedShare;
  }
  factor_above(context_, kernels_, factor_, floors);
  members_ = std::move(members);
}

// It also closes up the empty places.
void GrowingFactor::make_room(Index size) {
  Buffer<Index> kept;
  for (Index p = 0; p < length(members_); ++p) {
    if (members_[p] >= 0) kept.push_back(p);
  }
  Triangle larger = size > capacity_ ? Triangle(with_spare(size)) : Triangle();
  Triangle &to = size > capacity_ ? larger : factor_;
  for (Index p = 0; p < length(kept); ++p) {
    for (Index q = p; q < length(kept); ++q) to.row(p)[q] = factor_.row(kept[p])[kept[q]];
    members_[p] = members_[kept[p]];
  }
  members_.resize(kept.size());
  if (size <= capacity_) return;
  capacity_ = larger.size();
  factor_ = std::move(larger);
}

void GrowingFactor::join(Index member) {
  constexpr Index kEmptyShare = 16;  // empty places cost a solve as much as others
  const Index empty = std::count(members_.begin(), members_.end(), -1);
  if (length(members_) == capacity_ || kEmptyShare * empty > length(members_))
    make_room(length(members_) - empty + 1);
  const Index size = length(members_);
  const double *row = matrix_->row(member);
  scratch_.resize(size);
  for (Index p = 0; p < size; ++p) scratch_[p] = members_[p] >= 0 ? row[members_[p]] : 0;
  kernels_.solve_lower(factor_.row(0), size, factor_.stride(), scratch_.data());
  members_.push_back(member);
  for (Index p = 0; p < size; ++p) factor_.row(p)[size] = scratch_[p];
  factor_.row(size)[size] =
      std::sqrt(std::max(row[member] - dot(scratch_, scratch_), 0.0) + kRaisedShare * row[member]);
}

// Rotations fold its row into the later ones, and leave its place with that of the identity.
void GrowingFactor::leave(Index place) {
  const Index size = length(members_);
  double *lost = factor_.row(place);
  for (Index p = place + 1; p < size; ++p) {
    if (lost[p] == 0) continue;
    double *row = factor_.row(p) + p;
    Rotation(*row, lost[p])(row, lost + p, size - p);
    lost[p] = 0;
  }
  for (Index p = 0; p < place; ++p) factor_.row(p)[place] = 0;
  lost[place] = 1;
  members_[place] = -1;
  while (!members_.empty() && members_.back() < 0) members_.pop_back();
}

void GrowingFactor::solve(Vector &values) const {
  kernels_.solve_lower(factor_.row(0), length(members_), factor_.stride(), values.data());
  kernels_.solve_transposed(factor_.row(0), length(members_), factor_.stride(), values.data());
}

}  // namespace vrs
