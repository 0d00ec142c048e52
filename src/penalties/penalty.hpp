// R(x) = sum_j l2_j x_j^2 / 2 + h_j(x_j) over the first count() coordinates; intercepts follow
// them.
//
// The ridge is plain data, which the engines fold into their curvature. The terms h_j are known
// only to this folder: other code asks the questions below, or runs a loop through with_terms().
// With groups, the norms of groups.hpp take the place of the terms, and with_terms() does not
// apply.
#pragma once

#include <memory>

#include "penalties/groups.hpp"

namespace vrs {

// What the caller sets, and a path changes from fit to fit.
struct Strengths {
  double l1 = 0;
  double l2 = 0;
};

// The state of the optimality condition of a coordinate, or of a whole group.
struct Standing {
  Index coordinate;  // a group's first
  bool at_kink;
  double urge;         // see AbsoluteTerm
  double subgradient;  // the smallest one's norm, in the units of that coordinate
  double excess;       // the same, relative to the l1 weight
};

// The penalty's part of a duality gap, R(x) + R*(-s g) + s g.x.
struct PenaltyGap {
  double value = 0;
  double scaling = 1;  // the largest s <= 1 at which the conjugate is finite
};

class Penalty {
 public:
  explicit Penalty(Index count = 0) : count_(count) {}

  void set_strengths(Strengths strengths) { strengths_ = strengths; }
  // Multiplies the whole penalty of each column, which has `outputs` coordinates.
  void weigh_columns(const Vector &factors, Index outputs);
  // Penalises each column's coefficients as if they had been multiplied by its scale.
  void scale_columns(const Vector &scales, Index outputs);
  // Keeps each column's coefficients between its two limits.
  void limit_columns(const Vector &lower, const Vector &upper, Index outputs);
  // Groups of one coordinate each become a weighted lasso.
  void set_groups(Groups groups);
  // The penalty of the listed coordinates, by their place in the list.
  [[nodiscard]] Penalty on(const Buffer<Index> &coordinates) const;

  [[nodiscard]] Strengths strengths() const { return strengths_; }
  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] bool uniform() const { return l2_factors_.empty(); }
  [[nodiscard]] bool limited() const { return !lower_.empty(); }
  [[nodiscard]] bool grouped() const { return groups_ != nullptr && strengths_.l1 > 0; }
  [[nodiscard]] bool smooth() const { return strengths_.l1 == 0 && !limited(); }
  // No l1 and no l2. There may still be limits, as there may on a free (unpenalised) coordinate.
  [[nodiscard]] bool absent() const { return strengths_.l1 == 0 && l2() == 0; }
  // Whether the duality gap is of first order in the error of x, and not of second.
  [[nodiscard]] bool first_order_gap() const { return strengths_.l1 > 0 && l2() == 0; }
  [[nodiscard]] bool free_at(Index j) const { return j >= count_ || absent() || l2_factor(j) == 0; }
  [[nodiscard]] Index free_count() const { return absent() ? count_ : zero_factors_; }

  // Whether its limits let a coordinate take this value, which may be infinite.
  [[nodiscard]] bool admits(Index j, double x) const {
    return !limited() || j >= count_ || (x >= lower_[j] && x <= upper_[j]);
  }
  [[nodiscard]] bool limited_at(Index j) const {
    return !admits(j, -kInfinity) || !admits(j, kInfinity);
  }
  [[nodiscard]] bool at_limit(Index j, double x) const {
    return limited() && j < count_ && (x <= lower_[j] || x >= upper_[j]);
  }
  [[nodiscard]] double nearest_to_zero(Index j) const {
    return limited() && j < count_ ? std::clamp(0.0, lower_[j], upper_[j]) : 0;
  }
  // Of those within the limits.
  [[nodiscard]] Vector smallest_point(Index dimension) const {
    Vector x(dimension, 0);
    confine(x);
    return x;
  }
  // The largest multiple of a move that keeps x within its limits, and at least 1.
  [[nodiscard]] double longest_step(const Vector &x, const Vector &move) const;
  // Moves each coordinate to the nearest value that it admits, and onto a limit that it misses
  // only by rounding.
  void confine(Vector &x) const;

  // The ridge.
  [[nodiscard]] double l2() const { return strengths_.l2; }
  [[nodiscard]] double l2_factor(Index j) const { return uniform() ? 1 : l2_factors_[j]; }
  [[nodiscard]] double l2_at(Index j) const { return j < count_ ? l2() * l2_factor(j) : 0; }
  [[nodiscard]] double smallest_l2() const { return l2() * smallest_l2_factor_; }
  [[nodiscard]] double largest_l2() const { return l2() * largest_l2_factor_; }
  // out += scale * l2_j x_j
  void add_l2_gradient(const Vector &x, Vector &out, double scale = 1) const;

  // Calls work(terms), where terms[j] is the term of coordinate j. The type is chosen once, so the
  // loop inside pays nothing for the choice.
  template <class Work>
  auto with_terms(const Work &work) const {
    const LassoTerms lasso{strengths_.l1, data_or_null(l1_factors_), count_};
    if (limited()) return work(LimitedTerms{lasso, lower_.data(), upper_.data()});
    return work(lasso);
  }

  // Calls work(term) for each group of a grouped penalty.
  template <class Work>
  void for_groups(const Work &work) const {
    for (Index g = 0; g < groups_->count(); ++g) work(group(g, strengths_.l1));
  }
  // Adds to a list of groups' first coordinates their other members, and sorts it.
  void complete_groups(Buffer<Index> &coordinates) const;

  // Of each coordinate in `contested`, or of all if that is null; with groups, of each group.
  void find_standings(const Vector &x, const Vector &gradient, const Buffer<Index> *contested,
                      std::vector<Standing> &out) const;
  // The squared norm of the smallest subgradient, over the first count() coordinates.
  [[nodiscard]] double subgradient_squares(const Vector &x, const Vector &gradient,
                                           const Buffer<Index> &contested) const;

  [[nodiscard]] double value(const Vector &x) const;
  // The same, where only the `contested` coordinates can add to it.
  [[nodiscard]] double value(const Vector &x, const Buffer<Index> &contested) const;
  // The change of the terms from x to x + move.
  [[nodiscard]] double terms_change(const Vector &x, const Vector &move) const;
  // At x + step * move.
  [[nodiscard]] PenaltyOnLine on_line(const Vector &x, const Vector &move, double step) const;
  // The same without the ridge.
  [[nodiscard]] PenaltyOnLine terms_on_line(const Vector &x, const Vector &move, double step) const;
  // The proximal step of the terms.
  void prox(double step, Vector &x) const;

  // The "contested" coordinates: those off their kink, or nearly violating optimality on it. The
  // rest add nothing to the penalty, the subgradient or the gap. Only for a non-smooth penalty.
  void list_contested(const Vector &x, const Vector &gradient, Buffer<Index> &list) const;

  // Zeroes each coordinate whose gradient is strictly inside the subdifferential at 0 and whose
  // term is at most `negligible`. False, with `out` unset, if there is none.
  bool without_dust(const Vector &x, const Vector &gradient, const Buffer<Index> &contested,
                    double negligible, Vector &out) const;

  // `gradient` is l2_j x_j + g_j, each entry known to within `uncertainty`. `contested`, unless
  // null, is its list. Free coordinates are left out: their g_j must be 0.
  [[nodiscard]] PenaltyGap gap(const Vector &x, const Vector &gradient, double uncertainty,
                               const Buffer<Index> *contested) const;
  // The gap of the free coordinates that have limits: |gradient| times the distance to the limit in
  // the direction of descent. That distance is capped at `farthest`.
  [[nodiscard]] double limits_gap(const Vector &x, const Vector &gradient, double farthest) const;
  // How much a gap can grow if entry j of its gradient is wrong by noise * sizes[j / outputs], or
  // by `noise` if `sizes` is empty.
  [[nodiscard]] double gap_doubt(double gap, double objective, double noise, const Vector &sizes,
                                 Index outputs) const;

  // An upper bound on sum_j sizes_j |x_j| over the sublevel set R(x) <= level.
  [[nodiscard]] double farthest(const Vector &sizes, double level) const;

  // The smallest l1 that holds every penalised coordinate at 0 against this gradient.
  [[nodiscard]] double zeroing_strength(const Vector &gradient) const;
  // For a loss invariant to a shift of all outputs: shifts each column's coefficients, within its
  // limits, to minimise the penalty. Unpenalised ones get a mean of 0, a lasso's get a median of 0,
  // and an elastic net's are left as they are.
  void settle_runs(Vector &x, Index outputs) const;

 private:
  // A coordinate at 0 with |gradient| / weight below this is not contested. A lower value lengthens
  // the lists; a higher one hides from a working set the columns that are about to enter.
  static constexpr double kContestedPull = 0.6;

  void summarise_factors();
  [[nodiscard]] GroupTerm group(Index g, double strength) const {
    return groups_->term(g, strength, data_or_null(l1_factors_));
  }
  // A bound on the ratio of a group's dual norm to the largest of its members' under a lasso.
  [[nodiscard]] double widest_group() const;
  [[nodiscard]] PenaltyGap group_gap(const Vector &x, const Vector &gradient,
                                     double uncertainty) const;

  Strengths strengths_;
  Index count_;
  Vector l1_factors_, l2_factors_;  // empty: all 1. Both are 0 in the same places
  Vector lower_, upper_;            // empty: no limits
  std::shared_ptr<const Groups> groups_;
  Index zero_factors_ = 0;
  double smallest_l1_factor_ = 1;
  double smallest_l2_factor_ = 1;
  double largest_l2_factor_ = 1;
};

}  // namespace vrs
