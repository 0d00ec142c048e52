// Who is at risk at each event time of right-censored data, found by one sort of the events.
//
// Times are listed by stratum, and within one from the latest to the earliest, so that each risk
// set contains the one before. Time k adds two *cohorts* of rows: number 2k, those censored at it
// or before the next later event, and number 2k + 1, its own events. Rows that are never at risk,
// and rows of weight 0, are in a last cohort that belongs to no time.
#pragma once

#include <string_view>
#include <vector>

#include "data/dataset.hpp"

namespace vrs {

enum class Ties { kBreslow, kEfron };

inline Ties ties_named(std::string_view name) {
  return name == "efron" ? Ties::kEfron : Ties::kBreslow;
}

// A loss's parameter is a number. That of the Cox loss stands for one of these.
inline double parameter_of(Ties ties) { return ties == Ties::kEfron ? 1 : 0; }
inline Ties ties_of(double parameter) { return parameter != 0 ? Ties::kEfron : Ties::kBreslow; }

class RiskSets {
 public:
  struct Time {
    double time;
    std::int32_t stratum;
    bool latest = false;  // of its stratum
    double weight = 0;    // the sum of its events' shares
  };

  struct Rows {
    const Index *first;
    const Index *last;
    [[nodiscard]] const Index *begin() const { return first; }
    [[nodiscard]] const Index *end() const { return last; }
    [[nodiscard]] Index size() const { return last - first; }
  };

  // The labels are the times. `weights` replace the data's own, may be null for 1, and must outlive
  // the object.
  RiskSets(const Dataset &data, const double *weights, Ties ties);

  [[nodiscard]] Ties ties() const { return ties_; }
  [[nodiscard]] Index rows() const { return length(cohorts_); }
  [[nodiscard]] const std::vector<Time> &times() const { return times_; }
  // Of each stratum that has rows but no event: its latest time. In the order of the strata.
  [[nodiscard]] const std::vector<Time> &eventless() const { return eventless_; }

  [[nodiscard]] Index cohort_count() const { return 2 * length(times_) + 1; }
  // Of each row.
  [[nodiscard]] const Buffer<Index> &cohorts() const { return cohorts_; }
  [[nodiscard]] Rows cohort(Index number) const {
    return {order_.data() + starts_[number], order_.data() + starts_[number + 1]};
  }
  [[nodiscard]] Rows censored(Index time) const { return cohort(2 * time); }
  [[nodiscard]] Rows events(Index time) const { return cohort(2 * time + 1); }
  [[nodiscard]] Rows absent() const { return cohort(2 * length(times_)); }

  [[nodiscard]] double total_weight() const { return total_weight_; }
  // p_i, the row's share of all weight.
  [[nodiscard]] double share(Index row) const {
    return (weights_ != nullptr ? weights_[row] : 1) / total_weight_;
  }
  [[nodiscard]] double largest_share() const { return largest_weight_ / total_weight_; }
  // Of each row at risk, the logarithm of its share over the largest. Empty if all are 0.
  [[nodiscard]] const Vector &log_weights() const { return log_weights_; }

  // The widest range of the rows' values within one risk set.
  [[nodiscard]] double widest_range(const Vector &values) const;
  // What it holds, with two RiskShares.
  [[nodiscard]] double bytes() const;

 private:
  [[nodiscard]] bool present(Index row) const { return weights_ == nullptr || weights_[row] > 0; }
  void weigh_rows();
  void place_events(const Dataset &data);
  void place_censored(const Dataset &data);
  void list_cohorts();

  const double *weights_;
  Ties ties_;
  double total_weight_ = 0;
  double largest_weight_ = 1;
  std::vector<Time> times_, eventless_;
  Buffer<Index> cohorts_, order_, starts_;
  Vector log_weights_;
};

}  // namespace vrs
