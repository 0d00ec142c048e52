// The group lasso, l1 sum_g weight_g |u_g|, where u_j = scale_j x_j and the norm is Euclidean. In u
// the ridge is the same throughout a group. Everywhere `gradient` is that of the smooth part of the
// objective, ridge included.
#pragma once

#include <vector>

#include "algebra/vectors.hpp"
#include "penalties/terms.hpp"

namespace vrs {

// One group's term, on the coordinates that it lists. Its weight is 0 if they are not penalised.
struct GroupTerm {
  const Index *members;
  Index size;
  double weight;
  const double *scales;  // by coordinate; null: all 1

  [[nodiscard]] const Index *begin() const { return members; }
  [[nodiscard]] const Index *end() const { return members + size; }
  [[nodiscard]] double scale(Index j) const { return scales != nullptr ? scales[j] : 1; }
  template <class Term>
  [[nodiscard]] double sum(const Term &term) const {
    return sum_over(size, [&](Index m) { return term(members[m]); });
  }

  [[nodiscard]] double norm(const Vector &x) const;
  // The dual norm of the group's gradient over its weight, as AbsoluteTerm::pull.
  [[nodiscard]] double pull(const Vector &gradient, double uncertainty = 0) const;
  // Adds the term's part at x + step * move.
  void add_to_line(const Vector &x, const Vector &move, double step, PenaltyOnLine &line) const;
  // The term's gradient; at 0, the subgradient that cancels most of `gradient`.
  void find_slopes(const Vector &x, const Vector &gradient, Vector &out) const;
  // The proximal step: minimises the term plus a quadratic about x with a diagonal Hessian.
  void prox(const Vector &x, const Vector &gradient, const Vector &diagonal, Vector &out) const;
  // As AbsoluteTerm::fenchel_gap. `l2` is the ridge of the first member.
  [[nodiscard]] double fenchel_gap(const Vector &x, const Vector &gradient, double l2) const;
};

// Every coordinate of a penalty is in one group.
class Groups {
 public:
  // `homes` gives each coordinate's group, as an index into `weights`.
  Groups(Buffer<Index> homes, Vector weights);

  // Those of the listed coordinates, by their place in the list. One past the groups is alone.
  [[nodiscard]] Groups on(const Buffer<Index> &coordinates) const;

  [[nodiscard]] Index count() const { return length(weights_); }
  [[nodiscard]] Index home(Index coordinate) const { return homes_[coordinate]; }
  [[nodiscard]] GroupTerm term(Index group, double strength, const double *scales) const {
    const Index *members = &members_[starts_[group]];
    const bool free = scales != nullptr && scales[*members] == 0;
    return {members, starts_[group + 1] - starts_[group], free ? 0 : strength * weights_[group],
            free ? nullptr : scales};
  }

 private:
  Buffer<Index> homes_, starts_, members_;
  Vector weights_;
};

}  // namespace vrs
