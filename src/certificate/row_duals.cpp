#include "certificate/row_duals.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

RowDuals::RowDuals(LinearProblem &problem, const Snapshot &at) : problem_(problem), at_(at) {
  if (problem.loss().has_flats() && !problem.loss().custom()) {
    Snapshot copy;
    copy.margins = at.margins;
    room_.resize(at.margins.size());
    problem.evaluate_margins(copy, room_.data());
  }
  hessian_ = problem.curvature(at, &room());
}

double RowDuals::flat_side(Index margin) const {
  const Index outputs = problem_.outputs();
  const Index row = margin / outputs;
  if (problem_.weight(row) == 0) return 0;
  return problem_.loss().kernels()->flat_side(
      at_.margins[margin], problem_.responses().targets[row], margin - row * outputs);
}

Vector RowDuals::stretches(const Vector &move) const {
  problem_.context().spend_passes(0.5);
  Vector changes;
  problem_.find_margin_change(move, changes);
  hessian_->find_worst_stretches(changes);
  return changes;
}

// One margin's u s^2 is at most the sum over all.
bool RowDuals::surely_within_reach(double cost) const {
  if (!hessian_->by_rows()) return false;  // a margin's room is then spread over many terms
  const double least_room = cost / square(problem_.loss().reach());
  const Vector &rooms = room();
  const double cramped = sum_over(length(rooms), [&](Index i) {
    return rooms[i] > 0 && !(rooms[i] >= least_room) ? 1.0 : 0.0;
  });
  return problem_.context().collective().max(cramped) == 0;
}

// A slope is rounded itself, and moves with the rounding of its margin. A sum of such terms is good
// to a few epsilons of the sum of their sizes.
Vector RowDuals::rounding_levels(double terms) const {
  constexpr double kSumRounding = 16 * kEpsilon;
  const Vector &slopes = sides_.empty() ? at_.first : slopes_;
  Vector sizes(slopes.size());
  for (Index i = 0; i < length(sizes); ++i)
    sizes[i] =
        kSumRounding * (std::abs(slopes[i]) + room()[i] * (std::abs(at_.margins[i]) + terms));
  problem_.context().spend_passes(0.5);
  Vector levels;
  problem_.passes().weighted_sum(sizes.data(), EntryMap::kMagnitude, levels);
  return levels;
}

double RowDuals::typical_margin() const {
  const Vector &rooms = room();
  std::array<double, 2> sums = {
      sum_over(length(rooms), [&](Index i) { return rooms[i] * std::abs(at_.margins[i]); }),
      sum_over(length(rooms), [&](Index i) { return rooms[i]; })};
  problem_.context().collective().sum(sums.data(), sums.size());
  return sums[1] > 0 ? sums[0] / sums[1] : 0;
}

bool RowDuals::settle(const std::function<bool(Index margin, double side)> &chosen) {
  Vector sides = sides_;
  sides.resize(at_.margins.size(), 0);
  double count = 0;
  problem_.context().for_each(length(sides), [&](Index i) {
    const double side = room()[i] > 0 ? flat_side(i) : 0;
    if (side == 0 || !chosen(i, side)) return;
    sides[i] = side;
    ++count;
  });
  if (problem_.context().collective().max(count) == 0) return false;
  problem_.context().spend_passes(0.5);
  sides_ = std::move(sides);
  take_settled_slopes();
  return true;
}

void RowDuals::take_settled_slopes() {
  // In units of the reach: past the kink of a loss that has one, but not so far that its line
  // cancels.
  constexpr double kFarOut = 2000;
  constexpr double kPastAnyDecay = 1e20;  // for a loss that falls to 0, however slowly
  constexpr double kNoSlope = 1e-200;     // what the kernels' exp leaves of 0
  const double distance =
      problem_.loss().can_separate() ? kPastAnyDecay : kFarOut * problem_.loss().reach();
  Snapshot here;
  Snapshot there;
  here.margins = at_.margins;
  combine(at_.margins, distance, sides_, there.margins);
  Vector room(sides_.size());
  const double fall =
      problem_.evaluate_margins(here) - problem_.evaluate_margins(there, room.data());
  room_ = problem_.loss().has_flats() ? std::move(room) : std::move(there.second);
  hessian_ = problem_.curvature(at_, &room_);
  slopes_.resize(sides_.size());
  for (Index i = 0; i < length(sides_); ++i) {
    if (sides_[i] != 0) room_[i] = 0;
    // A precise snapshot's slopes have a correction, which stays where nothing else changes.
    slopes_[i] = there.first[i] == here.first[i] ? at_.first[i] : there.first[i];
    if (std::abs(slopes_[i]) < kNoSlope) slopes_[i] = 0;
  }
  cost_ =
      std::max(problem_.context().collective().sum(fall + distance * dot(slopes_, sides_)), 0.0);
  problem_.sum_slopes(slopes_, gradient_);
  problem_.penalty().add_l2_gradient(at_.x, gradient_);
}

}  // namespace vrs
