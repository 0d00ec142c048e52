// The loss and its slopes. risk_hessian.cpp has the rest of the class.
#include "losses/cox/risk_shares.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// A set keeps the unit of the one before until a margin is so far above it. Each change costs an
// exponential, and a margin that is far from its level loses digits.
constexpr double kLeap = 30;

// The unit of the lower level in that of the higher. It never underflows.
double unit_ratio(double lower, double higher) {
  return lower == higher ? 1 : std::exp(std::max(lower - higher, kLowestExponent));
}

}  // namespace

void RiskShares::evaluate(const Vector &margins) {
  steps_.resize(sets_.times().size());
  cohorts_.resize(sets_.cohort_count());
  find_levels(margins);
  find_risks();
  const double spread = split_risks(margins);
  loss_ = spread + kernels_.sum_log1p(odds_.data(), terms_.data(), length(odds_));
  find_masses();
}

void RiskShares::find_levels(const Vector &margins) {
  risks_ = margins;
  if (!sets_.log_weights().empty()) add_scaled(1, sets_.log_weights(), risks_);
  tops_.assign(sets_.cohort_count(), -kInfinity);
  const Index *cohorts = sets_.cohorts().data();
  for (Index i = 0; i < sets_.rows(); ++i)
    tops_[cohorts[i]] = std::max(tops_[cohorts[i]], risks_[i]);
  double level = 0;
  for (Index k = 0; k < length(steps_); ++k) {
    const double top = std::max(tops_[2 * k], tops_[2 * k + 1]);
    if (sets_.times()[k].latest || top > level + kLeap) level = top;
    steps_[k].level = level;
  }
}

void RiskShares::find_risks() {
  const Index *cohorts = sets_.cohorts().data();
  Vector &levels = sums_;  // until the sums are due
  levels.assign(sets_.cohort_count(), 0);
  for (Index k = 0; k < length(steps_); ++k) levels[2 * k] = levels[2 * k + 1] = steps_[k].level;
  for (Index i = 0; i < sets_.rows(); ++i) risks_[i] -= levels[cohorts[i]];
  kernels_.exponentiate(risks_.data(), length(risks_));
  for (const Index i : sets_.absent()) risks_[i] = 0;
  sums_.assign(sets_.cohort_count(), 0);
  for (Index i = 0; i < sets_.rows(); ++i) sums_[cohorts[i]] += risks_[i];
}

// A time's loss is the sum of its terms' log(1 + R / (f E)), which this lists, and of the part that
// it returns. Neither is negative.
double RiskShares::split_risks(const Vector &margins) {
  odds_.clear();
  terms_.clear();
  CompensatedSum spread;
  double whole = 0;
  for (Index k = 0; k < length(steps_); ++k) {
    Step &step = steps_[k];
    const double before =
        sets_.times()[k].latest ? 0 : whole * unit_ratio(steps_[k - 1].level, step.level);
    const double rest = before + sums_[2 * k];
    const double events = sums_[2 * k + 1];
    whole = rest + events;
    cohorts_[2 * k].inverse = rest > 0 ? 1 / rest : 0;
    cohorts_[2 * k + 1].inverse = 1 / events;
    step.carried = before * cohorts_[2 * k].inverse;
    step.risk = {events / whole, rest / whole};
    weigh_terms(k, rest * cohorts_[2 * k + 1].inverse);
    spread.add(spread_of_ties(k, margins));
  }
  return spread.value();
}

void RiskShares::weigh_terms(Index time, double odds) {
  Step &step = steps_[time];
  const Index count = sets_.ties() == Ties::kEfron ? sets_.events(time).size() : 1;
  const double share = count > 1 ? 1 / static_cast<double>(count) : 1;
  step.chance = {0, 0};
  step.mixing = 0;
  for (Index left = count; left > 0; --left) {
    Split own = step.risk;
    odds_.push_back(odds);
    terms_.push_back(sets_.times()[time].weight * share);
    if (left < count) {
      odds_.back() /= static_cast<double>(left) * share;
      own.events = 1 / (1 + odds_.back());
      own.rest = odds_.back() * own.events;
    }
    step.chance.events += share * own.events;
    step.chance.rest += share * own.rest;
    step.mixing += share * own.events * own.rest;
  }
}

// d log(E / d) - sum p z over a time's events, which is 0 if their margins are equal. For a single
// event it is only what the floor under its risk has hidden.
double RiskShares::spread_of_ties(Index time, const Vector &margins) const {
  const double weight = sets_.times()[time].weight;
  const double level = steps_[time].level;
  if (sets_.events(time).size() == 1 || weight == 0)
    return weight * std::max(kLowestExponent - (tops_[2 * time + 1] - level), 0.0);
  const double log_mean = std::log(sums_[2 * time + 1]) + std::log(sets_.largest_share() / weight);
  double spread = 0;
  for (const Index i : sets_.events(time)) {
    // The sum of p (exp(u) - 1) is 0, and with it no term is negative.
    constexpr double kSeriesRange = 1e-3;
    const double u = (margins[i] - level) - log_mean;
    const double share = sets_.share(i);
    spread += std::abs(u) < kSeriesRange
                  ? share * u * u * (1.0 / 2 + u * (1.0 / 6 + u * (1.0 / 24 + u / 120)))
                  : part(i) * weight - share * (1 + u);
  }
  return spread;
}

void RiskShares::find_masses() {
  cohorts_.back() = {0, 0};
  total_mass_ = 0;
  double inflow = 0;  // which the latest time of a stratum, with nothing carried, leaves at 0
  for (Index k = length(steps_) - 1; k >= 0; --k) {
    Step &step = steps_[k];
    const double weight = sets_.times()[k].weight;
    step.inflow = inflow;
    cohorts_[2 * k].mass = weight * step.chance.rest + inflow * step.risk.rest;
    cohorts_[2 * k + 1].mass = weight * step.chance.events + inflow * step.risk.events;
    inflow = step.carried * cohorts_[2 * k].mass;
    total_mass_ += weight;
  }
}

// An event's own terms are kept apart, so that a confident one's small slope keeps its digits.
double RiskShares::find_slopes(Vector &first, Vector &second) const {
  second.resize(sets_.rows());
  for (Index i = 0; i < sets_.rows(); ++i) second[i] = bound(i);
  first = second;
  for (Index k = 0; k < length(steps_); ++k) {
    const Step &step = steps_[k];
    const double weight = sets_.times()[k].weight;
    const double surplus = step.inflow * step.risk.events - weight * step.chance.rest;
    const RiskSets::Rows events = sets_.events(k);
    for (const Index i : events) {
      first[i] =
          events.size() == 1 ? surplus : (part(i) * weight - sets_.share(i)) + part(i) * surplus;
    }
  }
  return total_mass_;
}

// A term adds its weight over R + f E. That inverse is its rest's probability over R, and where R
// is 0 it is 1 / (f E).
Vector RiskShares::log_hazards() const {
  Vector logs(steps_.size());
  double hazard = 0;  // in the inverse of the step's unit
  for (Index k = length(steps_) - 1; k >= 0; --k) {
    const Step &step = steps_[k];
    const bool earliest = k + 1 == length(steps_) || sets_.times()[k + 1].latest;
    hazard = earliest ? 0 : hazard * unit_ratio(step.level, steps_[k + 1].level);
    double inverse_risk = step.chance.rest * cohorts_[2 * k].inverse;
    if (inverse_risk == 0) {
      const Index count = sets_.ties() == Ties::kEfron ? sets_.events(k).size() : 1;
      inverse_risk = cohorts_[2 * k + 1].inverse *
                     sum_over(count, [](Index l) { return 1 / static_cast<double>(l + 1); });
    }
    hazard += sets_.times()[k].weight / sets_.largest_share() * inverse_risk;
    logs[k] = std::log(hazard) - step.level;
  }
  return logs;
}

// The scaled slopes are those of (1 - s) P_t + s Y_t, where Y_t is the events' shares of d. Its
// Kullback-Leibler divergence from P_t is at most s^2 sum Y^2 / P, and f is at least 1 / m.
double RiskShares::scaling_cost() const {
  return sum_over(length(steps_), [&](Index k) {
    double squares = 0;
    for (const Index i : sets_.events(k)) squares += square(sets_.share(i)) / part(i);
    return squares * static_cast<double>(sets_.events(k).size()) /
           (sets_.times()[k].weight * steps_[k].risk.events);
  });
}

}  // namespace vrs
