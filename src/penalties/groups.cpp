#include "penalties/groups.hpp"

#include <numeric>

namespace vrs {

double GroupTerm::norm(const Vector &x) const {
  return std::sqrt(sum([&](Index j) { return square(scale(j) * x[j]); }));
}

double GroupTerm::pull(const Vector &gradient, double uncertainty) const {
  return std::sqrt(sum(
             [&](Index j) { return square((std::abs(gradient[j]) + uncertainty) / scale(j)); })) /
         weight;
}

// The change is a difference of squares over a sum of norms, which does not cancel.
void GroupTerm::add_to_line(const Vector &x, const Vector &move, double step,
                            PenaltyOnLine &line) const {
  const double speed = sum([&](Index j) { return square(scale(j) * move[j]); });
  if (speed == 0 || weight == 0) return;
  const double along = sum([&](Index j) { return square(scale(j)) * x[j] * move[j]; });
  const double there =
      std::sqrt(sum([&](Index j) { return square(scale(j) * (x[j] + step * move[j])); }));
  const double both = there + norm(x);
  if (both > 0) line.change += weight * step * (2 * along + step * speed) / both;
  if (there == 0) {
    line.slope += weight * (step > 0 ? -1 : 1) * std::sqrt(speed);
    return;
  }
  const double outward = (along + step * speed) / there;
  line.slope += weight * outward;
  line.curvature += weight * std::max(speed - square(outward), 0.0) / there;
}

void GroupTerm::find_slopes(const Vector &x, const Vector &gradient, Vector &out) const {
  const double size_now = norm(x);
  const double share = weight == 0 || size_now > 0 ? 0 : 1 / std::max(pull(gradient), 1.0);
  for (const Index j : *this)
    out[j] = size_now > 0 ? weight * square(scale(j)) * x[j] / size_now : -share * gradient[j];
}

// With a_j the quadratic's curvature and -b_j its slope at u = 0, u_j = b_j h / (a_j h + weight),
// where h = |u|. That gives the secular equation sum b_j^2 / (a_j h + weight)^2 = 1. The inverse
// square root of the sum is nearly linear in h, and Newton's method converges from below.
void GroupTerm::prox(const Vector &x, const Vector &gradient, const Vector &diagonal,
                     Vector &out) const {
  constexpr int kMostSteps = 50;
  constexpr double kLastChange = 1e-8;  // convergence is quadratic
  const auto force = [&](Index j) {
    return diagonal[j] > 0 ? (diagonal[j] * x[j] - gradient[j]) / scale(j) : 0;
  };
  const auto curvature = [&](Index j) { return diagonal[j] / square(scale(j)); };
  double h = weight > 0 ? 0 : 1;
  for (int steps = 0; weight > 0 && steps < kMostSteps; ++steps) {
    double squares = 0;
    double fall = 0;
    for (const Index j : *this) {
      const double inverse = 1 / (curvature(j) * h + weight);
      squares += square(force(j) * inverse);
      fall += square(force(j) * inverse) * curvature(j) * inverse;
    }
    if (!(squares > 1)) break;
    const double change = squares * (std::sqrt(squares) - 1) / fall;
    h += change;
    if (change <= kLastChange * h) break;
  }
  for (const Index j : *this)
    out[j] = diagonal[j] > 0 ? force(j) * h / (curvature(j) * h + weight) / scale(j) : x[j];
}

double GroupTerm::fenchel_gap(const Vector &x, const Vector &gradient, double l2) const {
  const double ridge = l2 / square(scale(*members));
  const auto force = [&](Index j) { return ridge * scale(j) * x[j] - gradient[j] / scale(j); };
  const double strength = std::sqrt(sum([&](Index j) { return square(force(j)); }));
  const double share = strength > weight ? weight / strength : 1;
  const double rest =
      sum([&](Index j) { return square(gradient[j] / scale(j) + share * force(j)); });
  return rest / (2 * ridge) +
         (weight * norm(x) - share * sum([&](Index j) { return force(j) * scale(j) * x[j]; }));
}

Groups::Groups(Buffer<Index> homes, Vector weights)
    : homes_(std::move(homes)), members_(homes_.size()) {
  // Groups without members are left out, and the others numbered as they first appear.
  Buffer<Index> numbers(weights.size(), -1);
  for (Index &home : homes_) {
    if (numbers[home] < 0) {
      numbers[home] = length(weights_);
      weights_.push_back(weights[home]);
    }
    home = numbers[home];
  }
  // A counting sort: offsets are stored one slot up, so filling group g leaves the start of g + 1.
  starts_.assign(weights_.size() + 2, 0);
  for (const Index home : homes_) ++starts_[home + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (Index j = 0; j < length(homes_); ++j) members_[starts_[homes_[j] + 1]++] = j;
}

Groups Groups::on(const Buffer<Index> &coordinates) const {
  Buffer<Index> homes;
  Vector weights = weights_;
  for (const Index j : coordinates) {
    homes.push_back(j < length(homes_) ? homes_[j] : length(weights));
    if (j >= length(homes_)) weights.push_back(0);
  }
  return {std::move(homes), std::move(weights)};
}

}  // namespace vrs
