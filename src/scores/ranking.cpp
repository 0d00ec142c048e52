#include "scores/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "scores/scores.hpp"

namespace vrs {
namespace {

struct Ranked {
  double margin;
  Index place;
};

// Cross-validation sorts for every fold and penalty, and comparisons alone would then cost as much
// as a narrow table's fits. So the margins are first dealt into buckets of equal width.
Buffer<Ranked> rising_margins(const Vector &margins) {
  const Index count = length(margins);
  const auto [lowest, highest] = std::minmax_element(margins.begin(), margins.end());
  const double low = *lowest;
  const double density = static_cast<double>(count - 1) / (*highest - low);
  const bool spread = std::isnormal(density);
  const auto bucket_of = [=](double margin) {
    return spread ? static_cast<Index>((margin - low) * density) : 0;
  };
  Buffer<Index> ends(count + 1, 0);
  for (const double margin : margins) ++ends[bucket_of(margin) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Buffer<Ranked> ranked(count);
  for (Index i = 0; i < count; ++i) ranked[ends[bucket_of(margins[i])]++] = {margins[i], i};

  const auto rises = [](const Ranked &a, const Ranked &b) { return a.margin < b.margin; };
  auto first = ranked.begin();
  for (const Index end : ends) {
    const auto last = ranked.begin() + end;
    if (!std::is_sorted(first, last, rises)) std::sort(first, last, rises);
    first = last;
  }
  return ranked;
}

bool can_be_ranked(const Vector &margins) {
  return !margins.empty() &&
         std::none_of(margins.begin(), margins.end(), [](double z) { return std::isnan(z); });
}

// Calls visit(positive, negative) with the summed weights at each distinct margin, from the lowest.
template <class Visit>
void for_each_tie(const Vector &margins, const Vector &positives, const Vector &negatives,
                  const Visit &visit) {
  const Buffer<Ranked> ranked = rising_margins(margins);
  for (auto row = ranked.begin(); row != ranked.end();) {
    double positive = 0;
    double negative = 0;
    for (const double tie = row->margin; row != ranked.end() && row->margin == tie; ++row) {
      positive += positives[row->place];
      negative += negatives[row->place];
    }
    visit(positive, negative);
  }
}

// Rising weights become the shares of their sum that lie at or above each, from the top.
void to_falling_shares(Vector &weights) {
  std::reverse(weights.begin(), weights.end());
  std::partial_sum(weights.begin(), weights.end(), weights.begin());
  const double total = weights.back();
  for (double &weight : weights) weight /= total;
}

// Weights by rank, as a Fenwick tree.
class RankWeights {
 public:
  explicit RankWeights(Index ranks) : nodes_(ranks + 1, 0) {}

  void add(Index rank, double weight) {
    for (Index node = rank + 1; node < length(nodes_); node += node & -node) nodes_[node] += weight;
  }
  // Empties the tree, once it has been called for every rank that was added.
  void forget(Index rank) {
    for (Index node = rank + 1; node < length(nodes_); node += node & -node) nodes_[node] = 0;
  }
  [[nodiscard]] double below(Index rank) const {
    double sum = 0;
    for (Index node = rank; node > 0; node -= node & -node) sum += nodes_[node];
    return sum;
  }

 private:
  Vector nodes_;
};

}  // namespace

double area_under_curve(const Vector &margins, const Vector &positives, const Vector &negatives) {
  if (!can_be_ranked(margins)) return kNaN;
  double right = 0;
  double all_positive = 0;
  double negative_below = 0;
  for_each_tie(margins, positives, negatives, [&](double positive, double negative) {
    right += positive * (negative_below + negative / 2);
    all_positive += positive;
    negative_below += negative;
  });
  return right / (all_positive * negative_below);
}

RocCurve roc_curve(const Vector &margins, const Vector &positives, const Vector &negatives) {
  RocCurve curve;
  for_each_tie(margins, positives, negatives, [&](double positive, double negative) {
    curve.true_positive_rates.push_back(positive);
    curve.false_positive_rates.push_back(negative);
  });
  to_falling_shares(curve.true_positive_rates);
  to_falling_shares(curve.false_positive_rates);
  return curve;
}

Concordance::Concordance(const Dataset &data, const Buffer<Index> &rows) {
  subjects_.reserve(rows.size());
  for (const Index row : rows) {
    subjects_.push_back({data.strata.empty() ? 0 : data.strata[row], is_event(data, row),
                         data.labels[row], row_weight(data, row), length(subjects_)});
  }
  std::sort(subjects_.begin(), subjects_.end(), [](const Subject &a, const Subject &b) {
    return std::tie(a.stratum, b.time, a.event, a.place) <
           std::tie(b.stratum, a.time, b.event, b.place);
  });
}

double Concordance::operator()(const Vector &margins) const {
  if (!can_be_ranked(margins)) return kNaN;
  const Buffer<Ranked> ranked = rising_margins(margins);
  Buffer<Index> ranks(ranked.size());
  for (Index at = 0, rank = 0; at < length(ranked); ++at) {
    rank += Index{at > 0 && ranked[at].margin != ranked[at - 1].margin};
    ranks[ranked[at].place] = rank;
  }

  RankWeights outlasting(length(ranks));
  double outlasting_weight = 0;
  double right = 0;
  double pairs = 0;
  auto stratum = subjects_.begin();
  for (auto first = subjects_.begin(); first != subjects_.end();) {
    if (first->stratum != stratum->stratum) {
      for (; stratum != first; ++stratum) outlasting.forget(ranks[stratum->place]);
      outlasting_weight = 0;
    }
    // Events at one time make no pair with each other.
    const auto last = std::find_if(first, subjects_.end(), [&](const Subject &other) {
      return other.stratum != first->stratum || other.time != first->time ||
             other.event != first->event;
    });
    for (auto subject = first; first->event && subject != last; ++subject) {
      const Index rank = ranks[subject->place];
      right += subject->weight * (outlasting.below(rank) + outlasting.below(rank + 1)) / 2;
      pairs += subject->weight * outlasting_weight;
    }
    for (; first != last; ++first) {
      outlasting.add(ranks[first->place], first->weight);
      outlasting_weight += first->weight;
    }
  }
  return right / pairs;
}

}  // namespace vrs
