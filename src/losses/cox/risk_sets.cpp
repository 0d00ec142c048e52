#include "losses/cox/risk_sets.hpp"

#include <numeric>
#include <tuple>

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

using Time = RiskSets::Time;

constexpr Index kUnplaced = -1;

Time time_of(const Dataset &data, Index row) {
  return {data.labels[row] + 0.0, data.strata.empty() ? 0 : data.strata[row]};
}

// Without branches, whose outcomes in a search are random.
bool listed_before(const Time &left, const Time &right) {
  const int same = static_cast<int>(left.stratum == right.stratum);
  return (static_cast<int>(left.stratum < right.stratum) |
          (same & static_cast<int>(left.time > right.time))) != 0;
}

Index count_listed_before(const std::vector<Time> &times, const Time &wanted) {
  Index low = 0;
  for (Index left = length(times) + 1; left > 1; left -= left / 2)
    low += left / 2 * Index{listed_before(times[low + left / 2 - 1], wanted)};
  return low;
}

}  // namespace

RiskSets::RiskSets(const Dataset &data, const double *weights, Ties ties)
    : weights_(weights), ties_(ties), cohorts_(data.matrix.rows, kUnplaced) {
  weigh_rows();
  place_events(data);
  place_censored(data);
  list_cohorts();
}

void RiskSets::weigh_rows() {
  total_weight_ = static_cast<double>(rows());
  if (weights_ == nullptr || rows() == 0) return;
  CompensatedSum total;
  for (Index i = 0; i < rows(); ++i) total.add(weights_[i]);
  total_weight_ = total.value();
  largest_weight_ = *std::max_element(weights_, weights_ + rows());
  const double largest = std::log(largest_weight_);
  for (Index i = 0; i < rows(); ++i) {
    if (!present(i) || weights_[i] == largest_weight_) continue;
    log_weights_.resize(rows(), 0);
    const double ratio = weights_[i] / largest_weight_;
    log_weights_[i] = std::isnormal(ratio) ? std::log(ratio) : std::log(weights_[i]) - largest;
  }
}

void RiskSets::place_events(const Dataset &data) {
  struct Event {
    double time;
    std::int32_t stratum;
    Index row;
  };
  Buffer<Event> events;
  for (Index i = 0; i < rows(); ++i) {
    if (!present(i) || (!data.events.empty() && data.events[i] == 0)) continue;
    const Time own = time_of(data, i);
    events.push_back({own.time, own.stratum, i});
  }
  std::sort(events.begin(), events.end(), [](const Event &left, const Event &right) {
    return std::tie(left.stratum, right.time, left.row) <
           std::tie(right.stratum, left.time, right.row);
  });
  for (const auto &[time, stratum, row] : events) {
    const bool latest = times_.empty() || times_.back().stratum != stratum;
    if (latest || times_.back().time != time) times_.push_back({time, stratum, latest});
    times_.back().weight += share(row);
    cohorts_[row] = 2 * length(times_) - 1;
  }
}

void RiskSets::place_censored(const Dataset &data) {
  const Index count = length(times_);
  for (Index i = 0; i < rows(); ++i) {
    if (cohorts_[i] != kUnplaced) continue;
    cohorts_[i] = 2 * count;
    if (!present(i)) continue;
    const Time own = time_of(data, i);
    const Index k = count_listed_before(times_, own);
    if (k < count && times_[k].stratum == own.stratum) {
      cohorts_[i] = 2 * k;
    } else if (k == 0 || times_[k - 1].stratum != own.stratum) {
      eventless_.push_back(own);
    }
  }
  std::sort(eventless_.begin(), eventless_.end(), listed_before);
  const auto same = [](const Time &left, const Time &right) {
    return left.stratum == right.stratum;
  };
  eventless_.erase(std::unique(eventless_.begin(), eventless_.end(), same), eventless_.end());
}

// A counting sort. Each cohort's start is held one place late, where filling the cohort turns it
// into its end.
void RiskSets::list_cohorts() {
  starts_.assign(cohort_count() + 2, 0);
  for (const Index number : cohorts_) ++starts_[number + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  order_.resize(rows());
  for (Index i = 0; i < rows(); ++i) order_[starts_[cohorts_[i] + 1]++] = i;
}

double RiskSets::widest_range(const Vector &values) const {
  double widest = 0;
  double low = 0;
  double high = 0;
  for (Index k = 0; k < length(times_); ++k) {
    if (times_[k].latest) low = high = values[*events(k).begin()];
    for (const Index i : Rows{censored(k).begin(), events(k).end()}) {
      low = std::min(low, values[i]);
      high = std::max(high, values[i]);
    }
    widest = std::max(widest, high - low);
  }
  return widest;
}

double RiskSets::bytes() const {
  constexpr double kNumbersARow = 9;
  constexpr double kNumbersATime = 44;
  return 8 * (kNumbersARow * static_cast<double>(rows()) +
              kNumbersATime * static_cast<double>(times_.size()));
}

}  // namespace vrs
