// The part of RiskShares that takes means over the risk sets.
//
// A set is its events and its rest, and the rest is the set before and the newly censored. So a
// variance under P_t is a sum of the variances within and between those parts, and so is v.Hv.
#include "algebra/vectors.hpp"
#include "losses/cox/risk_shares.hpp"

namespace vrs {

double RiskShares::between(Index time) const {
  const Step &step = steps_[time];
  return sets_.times()[time].weight * step.mixing + step.inflow * step.risk.events * step.risk.rest;
}

double RiskShares::pinned_move(const Vector &values, CommonShift shift) const {
  if (shift == CommonShift::kFree) return 0;
  return sum_over(sets_.rows(), [&](Index i) { return risks_[i] > 0 ? bound(i) * values[i] : 0; }) /
         total_mass_;
}

Vector RiskShares::find_means(Vector &values) const {
  Vector origins(sets_.cohort_count(), 0);
  for (Index k = 0; k < length(steps_); ++k) {
    origins[2 * k] = origins[2 * k + 1] =
        sets_.times()[k].latest ? values[*sets_.events(k).begin()] : origins[2 * k - 1];
  }
  for (const Index i : sets_.absent()) values[i] = 0;
  Vector means(origins.size(), 0);
  const Index *cohorts = sets_.cohorts().data();
  for (Index i = 0; i < sets_.rows(); ++i) {
    values[i] -= origins[cohorts[i]];
    means[cohorts[i]] += risks_[i] * values[i];
  }
  double before = 0;
  for (Index k = 0; k < length(steps_); ++k) {
    means[2 * k] = steps_[k].carried * before + means[2 * k] * cohorts_[2 * k].inverse;
    means[2 * k + 1] *= cohorts_[2 * k + 1].inverse;
    before = steps_[k].risk.mean(means[2 * k], means[2 * k + 1]);
  }
  return means;
}

// A cohort's pull is sum_t c_t P_t (its mean - P_t.v) over its part of the set.
void RiskShares::multiply(Vector &values, CommonShift shift) const {
  const double common = pinned_move(values, shift);
  const Vector means = find_means(values);
  Vector pulls(means.size(), 0);
  double pull = 0;  // on a whole set, from the terms of earlier times
  for (Index k = length(steps_) - 1; k >= 0; --k) {
    const Step &step = steps_[k];
    const double apart = between(k) * (means[2 * k + 1] - means[2 * k]);
    pulls[2 * k] = step.risk.rest * pull - apart;
    pulls[2 * k + 1] = step.risk.events * pull + apart;
    const double before = k > 0 ? steps_[k - 1].risk.mean(means[2 * k - 2], means[2 * k - 1]) : 0;
    pull = step.carried * (cohorts_[2 * k].mass * (before - means[2 * k]) + pulls[2 * k]);
  }
  for (Index i = 0; i < sets_.rows(); ++i) {
    const Index own = sets_.cohorts()[i];
    values[i] = part(i) * (cohorts_[own].mass * (values[i] - means[own] + common) + pulls[own]);
  }
}

double RiskShares::curvature(Vector values, CommonShift shift) const {
  double sum = total_mass_ * square(pinned_move(values, shift));
  const Vector means = find_means(values);
  double before = 0;
  for (Index k = 0; k < length(steps_); ++k) {
    sum += cohorts_[2 * k].mass * steps_[k].carried * square(before - means[2 * k]) +
           between(k) * square(means[2 * k + 1] - means[2 * k]);
    before = steps_[k].risk.mean(means[2 * k], means[2 * k + 1]);
  }
  return sum + sum_over(sets_.rows(), [&](Index i) {
           return bound(i) * square(values[i] - means[sets_.cohorts()[i]]);
         });
}

// The means of a time's terms lie between those for f = 1 and for the least f.
void RiskShares::find_lowest_stretches(Vector &values) const {
  Vector highest = find_means(values);
  double high = -kInfinity;
  for (Index k = length(steps_) - 1; k >= 0; --k) {
    const Split &risk = steps_[k].risk;
    const Index count = sets_.ties() == Ties::kEfron ? sets_.events(k).size() : 1;
    const Split last{risk.events / static_cast<double>(count), risk.rest};
    high = std::max({high, risk.mean(highest[2 * k], highest[2 * k + 1]),
                     last.mean(highest[2 * k], highest[2 * k + 1]) / (last.events + last.rest)});
    highest[2 * k] = highest[2 * k + 1] = high;
    if (sets_.times()[k].latest) high = -kInfinity;
  }
  for (Index i = 0; i < sets_.rows(); ++i)
    values[i] = std::min(values[i] - highest[sets_.cohorts()[i]], 0.0);
}

void RiskShares::find_scores(Vector &values) const {
  Vector centred = values;
  const Vector means = find_means(centred);
  multiply(values);
  scale(values, -1);
  for (Index k = 0; k < length(steps_); ++k) {
    const double mean = steps_[k].chance.mean(means[2 * k], means[2 * k + 1]);
    for (const Index i : sets_.events(k)) values[i] += sets_.share(i) * (centred[i] - mean);
  }
}

// The means of a time's terms lie on a line, so their outer products sum to two: that of their
// mean, and that of the line's direction times their variance along it.
void RiskShares::subtract_means(Context &context, const MatrixView &matrix, GramSum &sum) const {
  constexpr Index kRun = 2 * OuterProducts::kLongestRun;
  const Index width = matrix.cols + 1;
  Vector panel((std::min(kRun, 2 * length(steps_)) + 1) * width);
  Vector weights;
  const auto next_row = [&](double weight) {
    weights.push_back(weight);
    return &panel[(length(weights) - 1) * width];
  };
  const auto flush = [&] {
    sum.add({length(weights), width, nullptr, nullptr, panel.data(), width}, weights.data(), -1);
    weights.clear();
  };
  const auto add_rows = [&](RiskSets::Rows rows, Vector &mean) {
    for (const Index i : rows) {
      const double factor = part(i);
      kernels_.accumulate(matrix, i, i + 1, nullptr, &factor, 1, mean.data());
    }
    mean.back() = 1;
  };
  Vector rest(width, 0);  // between times, the mean of the whole set
  Vector events;
  Vector overall(width, 0);
  context.for_each(length(steps_), [&](Index k) {
    const Step &step = steps_[k];
    const double weight = sets_.times()[k].weight;
    scale(rest, step.carried);
    add_rows(sets_.censored(k), rest);
    events.assign(width, 0);
    add_rows(sets_.events(k), events);
    double *row = next_row(weight);
    for (Index j = 0; j < width; ++j) row[j] = step.chance.mean(rest[j], events[j]);
    kernels_.add_scaled(weight / total_mass_, row, overall.data(), width);
    if (const double variance = step.chance.events * step.chance.rest - step.mixing; variance > 0) {
      row = next_row(weight * variance);
      for (Index j = 0; j < width; ++j) row[j] = events[j] - rest[j];
    }
    for (Index j = 0; j < width; ++j) rest[j] = step.risk.mean(rest[j], events[j]);
    if (length(weights) >= kRun) flush();
  });
  flush();
  sum.add({1, width, nullptr, nullptr, overall.data(), width}, &total_mass_, 1);
}

}  // namespace vrs
