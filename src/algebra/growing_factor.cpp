#include "algebra/growing_factor.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

constexpr double kRaisedShare = 1e-11;  // a hundred times the error of a pivot

Index with_spare(Index size) { return size + size / 4 + 16; }

}  // namespace

void GrowingFactor::factor(const Triangle &matrix, Buffer<Index> members) {
  const Index size = length(members);
  members_.clear();  // in case of an interruption
  if (size > capacity_) make_room(size);
  factor_.set_size(size);
  Vector floors(size);
  for (Index p = 0; p < size; ++p) {
    const double *from = matrix.row(members[p]);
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

void GrowingFactor::join(const Triangle &matrix, Index member) {
  constexpr Index kEmptyShare = 16;  // empty places cost a solve as much as others
  const Index empty = std::count(members_.begin(), members_.end(), -1);
  if (length(members_) == capacity_ || kEmptyShare * empty > length(members_))
    make_room(length(members_) - empty + 1);
  const Index size = length(members_);
  const double *row = matrix.row(member);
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
    double *row = factor_.row(p);
    const double inverse = 1 / std::sqrt(square(row[p]) + square(lost[p]));
    const double cosine = row[p] * inverse;
    const double sine = lost[p] * inverse;
    for (Index q = p; q < size; ++q) {
      const double kept = row[q];
      row[q] = cosine * kept + sine * lost[q];
      lost[q] = cosine * lost[q] - sine * kept;
    }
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
