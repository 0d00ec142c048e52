// The Cox loss and its derivatives at given margins, each in O(rows). docs/internals/cox.md
// defines it.
//
// A row's *risk* is p_i exp(z_i). At a time with m events of total share d, let E be their risk and
// R that of the others in the risk set. The time has m terms, each a softmax of weight d / m over
// the risks R + f E, where f is 1 for Breslow and 1 / m, 2 / m, .. 1 for Efron. With P_t the
// probabilities of term t and c_t its weight, the slopes and the Hessian in the margins are
//
//   sum_t c_t P_t - (p_i for an event)        H = diag(sum_t c_t P_t) - sum_t c_t P_t P_t^T.
//
// The sets are nested, so a mean under each P_t is a recurrence from the latest time back, and a
// sum over the t that hold a row is one from the earliest on. Both run on shares of a set's risk,
// which cannot overflow.
//
// Weights enter as in R's survival::coxph.
#pragma once

#include <vector>

#include "algebra/outer_products.hpp"
#include "losses/cox/risk_sets.hpp"

namespace vrs {

class RiskShares {
 public:
  // H ignores a number added to all margins. With kPinned it also has the curvature that its
  // diagonal bound has for that. It is then definite in an intercept, and eliminating the intercept
  // gives H back.
  enum class CommonShift { kFree, kPinned };

  // The arguments must outlive the object.
  RiskShares(const RiskSets &sets, const Kernels &kernels) : sets_(sets), kernels_(kernels) {}
  RiskShares(const RiskSets &sets, const Kernels &kernels, const Vector &margins)
      : RiskShares(sets, kernels) {
    evaluate(margins);
  }

  // All else is at the latest margins given here.
  void evaluate(const Vector &margins);

  // The log partial likelihood's distance below its supremum, over the total weight.
  [[nodiscard]] double loss() const { return loss_; }
  // The slopes, and the diagonal bound sum_t c_t P_t. Returns the sum of that.
  double find_slopes(Vector &first, Vector &second) const;
  // Of each time: the logarithm of the cumulative hazard of a row whose margin is 0.
  [[nodiscard]] Vector log_hazards() const;

  // Each of these takes one value v_i a row. The first turns v into H v.
  void multiply(Vector &values, CommonShift shift = CommonShift::kFree) const;
  // v.Hv, as a sum of squares.
  [[nodiscard]] double curvature(Vector values, CommonShift shift = CommonShift::kFree) const;
  // Turns each v_i into its lowest stretch, v_i - P_t.v over the terms that hold it, or into 0 if
  // none is negative.
  void find_lowest_stretches(Vector &values) const;
  // Turns a column into each row's share times its score residual. They sum to minus the gradient.
  void find_scores(Vector &values) const;

  // Takes a sum of outer products of (x_i, 1) under the diagonal bound to that under the pinned H.
  // It must have room for one more column.
  void subtract_means(Context &context, const MatrixView &matrix, GramSum &sum) const;
  // Scaling the slopes by 1 - s has a Fenchel gap of at most s^2 times this.
  [[nodiscard]] double scaling_cost() const;

 private:
  // A split of 1 between a time's events and the rest of its set. Either may be too small to be
  // found from the other.
  struct Split {
    double events;
    double rest;
    [[nodiscard]] double mean(double of_rest, double of_events) const {
      return rest * of_rest + events * of_events;
    }
  };
  struct Step {
    double level;    // the margin whose exponential is the unit of its risks
    double carried;  // the share of R that is the set before
    Split risk;      // E and R over their sum
    Split chance;    // the mean over its terms of their probabilities
    double mixing;   // the same mean of the product of the two
    double inflow;   // sum c_t P_t over its set, from the terms of earlier times
  };
  struct Cohort {
    double inverse;  // of R for the censored, and of E for the events
    double mass;     // sum c_t P_t over the rest of the set, or over the events
  };

  void find_levels(const Vector &margins);
  void find_risks();
  double split_risks(const Vector &margins);
  void weigh_terms(Index time, double odds);
  [[nodiscard]] double spread_of_ties(Index time, const Vector &margins) const;
  void find_masses();

  [[nodiscard]] double part(Index row) const {
    return risks_[row] * cohorts_[sets_.cohorts()[row]].inverse;
  }
  [[nodiscard]] double bound(Index row) const {
    return part(row) * cohorts_[sets_.cohorts()[row]].mass;
  }
  // The curvature between a time's events and the rest of its set.
  [[nodiscard]] double between(Index time) const;
  [[nodiscard]] double pinned_move(const Vector &values, CommonShift shift) const;
  // Measures the values from one of their stratum's, and returns for each time their means over the
  // rest of its set and over its events, by the numbers of its cohorts.
  Vector find_means(Vector &values) const;

  const RiskSets &sets_;
  const Kernels &kernels_;
  std::vector<Step> steps_;
  std::vector<Cohort> cohorts_;
  Vector risks_;         // of each row, in the unit of the time at which it joins
  Vector tops_, sums_;   // of each cohort's logarithms of risk, and of its risks
  Vector odds_, terms_;  // of each term: R / (f E), and its weight
  double loss_ = 0;
  double total_mass_ = 0;
};

}  // namespace vrs
