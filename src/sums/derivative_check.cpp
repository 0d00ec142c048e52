// No one step suits every scale, so a derivative that the first finite difference does not confirm
// is tried over a ladder of steps. It is called wrong only where three successive steps agree with
// one another, from both sides, far better than with it. A kink or noise therefore raises no alarm.
#include "sums/derivative_check.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "base/error.hpp"

namespace vrs {
namespace {

constexpr double kTolerance = 1e-5;  // relative
constexpr double kFirstStep = 1e-4;
constexpr double kStepRatio = 17.3;  // not round, so that rounding errors do not repeat
constexpr int kLongerSteps = 8;
constexpr int kShorterSteps = 13;

// A function of one variable, with its value and its claimed slope at x.
struct Claim {
  std::function<double(double)> function;
  double x;
  double value;
  double slope;
};

struct Difference {
  double forward;
  double backward;
  double central;
  double bend;   // how far either side is from `central`
  double noise;  // from the rounding of the values
};

Difference differentiate(const Claim &claim, double step) {
  const double right = claim.x + step;
  const double left = claim.x - step;
  const double above = claim.function(right);
  const double below = claim.function(left);
  double size = std::max({std::abs(above), std::abs(below), std::abs(claim.value)});
  // A value that did not move may have been absorbed on its way, as in log(1 + tiny).
  if (above == claim.value || below == claim.value) size = std::max(size, 1.0);
  const double forward = (above - claim.value) / (right - claim.x);
  const double backward = (claim.value - below) / (claim.x - left);
  return {forward, backward, (forward + backward) / 2, std::abs(forward - backward) / 2,
          4 * kEpsilon * size / step};
}

// At a kink, either side's slope is right.
bool confirms(const Difference &found, double slope) {
  const auto matches = [&](double estimate) {
    return std::abs(estimate - slope) + found.noise <= kTolerance * std::abs(slope);
  };
  return matches(found.central) || matches(found.forward) || matches(found.backward);
}

// Whether rounding would swamp the two shorter steps that must agree with this one.
bool too_short(const Difference &found) {
  return found.bend <= 1e5 * found.noise && found.noise > 1e-9 * std::abs(found.central);
}

// How far the slope at ladder[k] may be from the truth.
double uncertainty_at(const std::vector<Difference> &ladder, Index k) {
  const auto distance = [&](Index other) {
    return std::abs(ladder[other].central - ladder[k].central) + ladder[other].bend;
  };
  double uncertainty =
      std::abs(ladder[k - 1].central - ladder[k].central) + distance(k + 1) + ladder[k + 1].noise;
  // Neighbours can agree by luck. The shortest steps show how noisy the values really are.
  double scale = 1;
  for (Index shorter = k + 2; shorter < length(ladder); ++shorter) {
    scale /= kStepRatio;
    uncertainty += scale * distance(shorter);
  }
  return uncertainty;
}

// The true slope, if the claimed one is surely not it.
std::optional<double> refute(const Claim &claim) {
  double step = kFirstStep * std::max(1.0, std::abs(claim.x));
  Difference found = differentiate(claim, step);
  if (claim.slope == 0 && found.forward == 0 && found.backward == 0) return std::nullopt;
  for (int k = 0; k < kLongerSteps && !confirms(found, claim.slope) && too_short(found); ++k) {
    step *= kStepRatio;
    found = differentiate(claim, step);
  }

  std::vector<Difference> ladder;
  for (;;) {
    if (confirms(found, claim.slope)) return std::nullopt;
    ladder.push_back(found);
    step /= kStepRatio;
    if (length(ladder) == kShorterSteps || step < 16 * kEpsilon * std::abs(claim.x)) break;
    found = differentiate(claim, step);
  }

  double estimate = 0;
  double uncertainty = kInfinity;
  for (Index k = 1; k + 1 < length(ladder); ++k) {
    const double here = uncertainty_at(ladder, k);
    if (here < uncertainty) {
      uncertainty = here;
      estimate = ladder[k].central;
    }
  }
  const double allowed = 4 * uncertainty + 10 * kTolerance * std::abs(estimate);
  if (std::abs(claim.slope - estimate) <= allowed) return std::nullopt;
  return estimate;
}

Mismatch mismatch_at(Index term, Index coordinate, double given, double expected,
                     std::string message) {
  return {{sizeof(vrs_mismatch), term, coordinate, given, expected}, std::move(message)};
}

class SumChecker {
 public:
  SumChecker(Index dimension, vrs_sum_fn sum, void *user, const double *x)
      : sum_(sum), user_(user), x_(x, x + dimension), gradient_(dimension), unused_(dimension) {}

  std::optional<Mismatch> check_term(Index term) {
    const double value = evaluate(term);
    std::fill(unused_.begin(), unused_.end(), 0);
    for (Index j = 0; j < length(x_); ++j) {
      const double given = gradient_[j];
      const auto moved = [this, term, j](double to) { return value_moved(term, j, to); };
      if (const auto expected = refute({std::ref(moved), x_[j], value, given})) {
        return mismatch_at(term, j, given, *expected,
                           text("term ", term, ", coordinate ", j, ": the gradient is ", given,
                                ", but finite differences give ", *expected));
      }
      if (std::abs(given) > std::abs(steepest_.slope)) steepest_ = {term, j, given};
    }
    return std::nullopt;
  }

  // A callback that assigns where it should add passes every check of a single term.
  std::optional<Mismatch> check_adding() {
    const auto [term, j, slope] = steepest_;
    double value = evaluate(term);
    const std::array<Index, 2> twice = {term, term};
    call(twice.data(), 2, value, gradient_);
    if (std::abs(gradient_[j] - 3 * slope) <= std::abs(slope) / 2) return std::nullopt;
    return mismatch_at(
        term, j, gradient_[j], 3 * slope,
        text("term ", term, ", coordinate ", j, ": adding the term three times gave ", gradient_[j],
             ", not ", 3 * slope, "; the callback must add each listed term to gradient"));
  }

 private:
  struct Entry {
    Index term = 0;
    Index coordinate = 0;
    double slope = 0;
  };

  void call(const Index *terms, Index count, double &value, Vector &gradient) {
    const std::int32_t code = sum_(user_, x_.data(), terms, count, &value, gradient.data());
    if (code != 0)
      fail(VRS_ERROR_CALLBACK, "the sum callback returned ", code, " at term ", *terms);
  }

  double evaluate(Index term) {
    double value = 0;
    std::fill(gradient_.begin(), gradient_.end(), 0);
    call(&term, 1, value, gradient_);
    if (!std::isfinite(value)) {
      fail(VRS_ERROR_CALLBACK, "the value of term ", term, " is ", value, "; it must be finite");
    }
    for (Index j = 0; j < length(x_); ++j) {
      if (std::isfinite(gradient_[j])) continue;
      fail(VRS_ERROR_CALLBACK, "term ", term, ", coordinate ", j, ": the gradient is ",
           gradient_[j], "; it must be finite");
    }
    return value;
  }

  double value_moved(Index term, Index coordinate, double to) {
    const double from = std::exchange(x_[coordinate], to);
    double value = 0;
    call(&term, 1, value, unused_);
    x_[coordinate] = from;
    return value;
  }

  vrs_sum_fn sum_;
  void *user_;
  Vector x_;
  Vector gradient_;
  Vector unused_;
  Entry steepest_;
};

class LossChecker {
 public:
  LossChecker(const Dataset &data, vrs_loss_fn loss, void *user, bool has_second)
      : data_(data), loss_(loss), user_(user), highest_order_(has_second ? 2 : 1) {}

  [[nodiscard]] std::optional<Mismatch> check_row(Index row, double margin) const {
    constexpr std::array kNames = {"value", "first derivative", "second derivative"};
    const auto place = [&](int order) {
      return text("row ", row + data_.position_base, ", margin ", margin, ": the ", kNames[order]);
    };
    const Derivatives given = evaluate(row, margin);
    for (int order = 0; order <= highest_order_; ++order) {
      if (std::isfinite(given[order])) continue;
      fail(VRS_ERROR_CALLBACK, place(order), " is ", given[order], "; it must be finite");
    }
    for (int order = 1; order <= highest_order_; ++order) {
      const auto moved = [&](double to) { return evaluate(row, to)[order - 1]; };
      if (const auto expected = refute({std::ref(moved), margin, given[order - 1], given[order]})) {
        return mismatch_at(
            row, order, given[order], *expected,
            text(place(order), " is ", given[order], ", but finite differences give ", *expected));
      }
    }
    return std::nullopt;
  }

 private:
  using Derivatives = std::array<double, 3>;  // by order

  [[nodiscard]] Derivatives evaluate(Index row, double margin) const {
    const double label = data_.labelled ? data_.labels[row] : 0;
    double value = kNaN;
    double first = kNaN;
    double second = kNaN;
    const std::int32_t code = loss_(user_, 1, &row, &label, &margin, &value, &first,
                                    highest_order_ == 2 ? &second : nullptr);
    if (code != 0) {
      fail(VRS_ERROR_CALLBACK, "the loss callback returned ", code, " at row ",
           row + data_.position_base);
    }
    return {value, first, second};
  }

  const Dataset &data_;
  vrs_loss_fn loss_;
  void *user_;
  int highest_order_;
};

}  // namespace

std::optional<Mismatch> check_sum(Index terms, Index dimension, vrs_sum_fn sum, void *user,
                                  const double *x) {
  SumChecker checker(dimension, sum, user, x);
  for (Index term = 0; term < terms; ++term) {
    if (auto mismatch = checker.check_term(term)) return mismatch;
  }
  return checker.check_adding();
}

std::optional<Mismatch> check_loss(const Dataset &data, vrs_loss_fn loss, void *user,
                                   bool has_second, const double *margins) {
  constexpr std::array kMargins = {-2.9, -1.3, -0.2, 0.6, 1.7, 2.8};  // clear of the usual kinks
  const LossChecker checker(data, loss, user, has_second);
  for (Index row = 0; row < data.matrix.rows; ++row) {
    const double *tried = margins != nullptr ? margins + row : kMargins.data();
    const Index count = margins != nullptr ? 1 : length(kMargins);
    for (Index k = 0; k < count; ++k) {
      if (auto mismatch = checker.check_row(row, tried[k])) return mismatch;
    }
  }
  return std::nullopt;
}

}  // namespace vrs
