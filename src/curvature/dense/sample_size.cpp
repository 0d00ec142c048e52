#include "curvature/dense/sample_size.hpp"

#include <cmath>
#include <utility>

namespace vrs {
namespace {

// Real rows, sampled by leverage, err this much more than Gaussian ones (a9a, w7a, fashion).
constexpr double kSamplingError = 1.8;
// What a step leaves of the excess even with all rows, since the metric is stale, or ignores how
// the classes are coupled, or is held in floats.
constexpr double kStaleRate = 0.01;
constexpr double kUncoupledRate = 0.3;
constexpr double kFloatRate = 1e-5;
constexpr double kWorstRate = 0.5;  // secants see to that
// The factors of e that the excess falls by in a fit, and what its refreshes add up to in rebuilds.
constexpr double kFoldsOfAFit = 24;
constexpr double kRebuildsOfAFit = 1.5;
// Beyond this distance the Hessian soon changes, so a rough one serves as well.
constexpr double kVeryFar = 0.1;
// Along a path the curvatures have moved on after so many fits (paths on a9a and ijcnn1).
constexpr double kMostUses = 8;

}  // namespace

void SampleSize::begin_fit(bool first_order_gap) {
  constexpr double kUsesOfALasso = 4;  // it needs twice the digits, and those come slowly
  uses_ = std::max(std::min(uses_ + 1, kMostUses), first_order_gap ? kUsesOfALasso : 0);
  best_rows_ = best_sample_size();
}

// The rate is about the square of the slack's root mean square, which is a third of its square.
double SampleSize::slack() const {
  constexpr double kSlack = 0.2;
  return all_rows_ ? kSlack / 10 : kSlack / std::sqrt(uses_);
}

bool SampleSize::take_all_rows() {
  return !std::exchange(all_rows_, true) && sampled_ < shape_.rows;
}

double SampleSize::rate_with(double sample) const {
  const double least = partial_ ? kUncoupledRate : quadratic_ ? kFloatRate : kStaleRate / uses_;
  return std::clamp(kSamplingError * (shape_.cols + 1) * (1 / sample - 1 / shape_.rows), least,
                    kWorstRate);
}

// About two passes' worth, but from 4 to 16 rows a column; and never under a third of a pass.
double SampleSize::rough_sample_size() const {
  const double size = shape_.cols + 1;
  const double in_a_pass = costs_.pass / row_cost();
  return std::max(std::clamp(2 * in_a_pass, 4 * size, 16 * size), in_a_pass / 3);
}

// The sample that makes the whole fit cheapest. All rows of a parabola spare it a rough start.
double SampleSize::best_sample_size() const {
  constexpr double kGridRatio = 1.3;
  const auto cost = [&](double sample) {
    return (quadratic_ ? 1 : kRebuildsOfAFit) * sample * row_cost() +
           uses_ * costs_.pass * kFoldsOfAFit / -std::log(rate_with(sample));
  };
  double best = shape_.rows;
  double lowest = cost(best) - (quadratic_ ? rough_sample_size() * row_cost() : 0);
  for (double sample = 4 * (shape_.cols + 1); sample < shape_.rows; sample *= kGridRatio) {
    if (cost(sample) >= lowest) continue;
    best = sample;
    lowest = cost(sample);
  }
  return best;
}

double SampleSize::sample_size(double distance) const {
  constexpr double kCostOfSampling = 3e4;  // its fixed part, in the units of Costs
  if (all_rows_ || shape_.rows * row_cost() < costs_.pass + kCostOfSampling) return shape_.rows;
  const bool rough = quadratic_ ? sampled_ == 0 && best_rows_ < shape_.rows : distance > kVeryFar;
  return std::max(rough ? rough_sample_size() : growth_ * best_rows_, sampled_);
}

double SampleSize::cost(double sample, bool factored) const {
  return (shape_.outputs * ((factored ? costs_.factor : 0) + 2 * shape_.rows) +
          sample * row_cost()) /
         costs_.pass;
}

}  // namespace vrs
