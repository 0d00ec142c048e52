#include "methods/coordinate/working_set.hpp"

#include <numeric>

namespace vrs {

namespace {

// Adds a coordinate's share. With a ridge the gap sums squares; without, the worst pull decides it.
double add_distance(double distance, const Penalty &penalty, const Standing &standing, double part,
                    double curvature, double objective) {
  const double subgradient = part * standing.subgradient;
  double share = 0;
  if (penalty.free_at(standing.coordinate)) {
    share = curvature > 0 ? subgradient / std::sqrt(curvature * std::abs(objective)) : 0;
  } else if (penalty.first_order_gap()) {
    share = 2 * part * standing.excess;
  } else {
    share = square(subgradient) / (2 * penalty.l2_at(standing.coordinate) * std::abs(objective));
  }
  return penalty.l2() > 0 ? distance + share : std::max(distance, share);
}

bool more_urgent(const Standing &left, const Standing &right) {
  return left.urge != right.urge ? left.urge > right.urge : left.coordinate < right.coordinate;
}

}  // namespace

double WorkingSet::distance(const Vector &w, const Vector &gradient, double objective) {
  penalty.find_standings(w, gradient, nullptr, standings_);
  double sum = 0;
  for (const Standing &standing : standings_)
    sum = add_distance(sum, penalty, standing, 1, diagonal[standing.coordinate], objective);
  return sum;
}

// The set grows by at most twice itself, and by no more than twice the violators and a margin: a
// larger set makes each sweep dearer, and a smaller one needs more snapshots (l1-news20).
double WorkingSet::choose(const Snapshot &at) {
  constexpr Index kFewestAdded = 100;
  constexpr Index kSpareShare = 8;
  constexpr Index kFewestSpare = 10;
  list_support_and_candidates(at);
  Index violators = 0;
  double strongest = 0;
  for (const Standing &candidate : candidates_) {
    violators += Index{candidate.urge > 1};
    strongest = std::max(strongest, candidate.urge);
  }
  const Index newcomers = std::min({std::max(kFewestAdded, 2 * size()), length(candidates_),
                                    2 * violators + size() / kSpareShare + kFewestSpare});
  std::nth_element(candidates_.begin(), candidates_.begin() + newcomers, candidates_.end(),
                   more_urgent);

  // A set that has most of the entries and many of the columns may as well have all, and then never
  // changes.
  constexpr double kManyColumns = 0.35;
  constexpr double kMostEntries = 0.5;
  constexpr double kTall = 10;  // then columns cost nothing beside entries
  const Shape &shape = problem_.shape();
  if (!shape.dense && entries() > kMostEntries * shape.entries * shape.outputs &&
      (static_cast<double>(size() + newcomers) > kManyColumns * shape.cols * shape.outputs ||
       shape.rows > kTall * shape.cols)) {
    admit_all();
    return 0;
  }

  // Many strong newcomers will draw in others, which leaves about a quarter of their own distance.
  constexpr double kStrongPull = 1.15;
  constexpr Index kManyShare = 100;
  const bool unsettled = violators > size() / kManyShare && strongest > kStrongPull;
  const Penalty &whole = problem_.penalty();
  const double share = whole.first_order_gap() ? 0.25 : 0.5;
  double left = 0;
  for (Index c = unsettled ? 0 : newcomers; c < length(candidates_); ++c)
    left = add_distance(left, whole, candidates_[c], c < newcomers ? share : 1, 0, at.objective);
  admit(newcomers);
  return left;
}

void WorkingSet::list_support_and_candidates(const Snapshot &at) {
  const Penalty &whole = problem_.penalty();
  candidates_.clear();
  coordinates.clear();
  whole.find_standings(at.x, at.gradient, whole.smooth() ? nullptr : &at.contested, standings_);
  for (const Standing &standing : standings_) {
    if (standing.at_kink && at.x[standing.coordinate] == 0) {
      candidates_.push_back(standing);
    } else {
      coordinates.push_back(standing.coordinate);
    }
  }
  for (Index j = whole.count();
       !eliminates_intercept() && problem_.movable(j) && j < problem_.dimension(); ++j) {
    coordinates.push_back(j);
  }
}

// A fetch reads the whole of a sparse matrix. So it waits for a column that must move, and then
// also takes the candidates likely to be next.
void WorkingSet::admit(Index newcomers) {
  const auto first = candidates_.begin();
  const auto with_candidates = [&](Index count, double least_urge) {
    Buffer<Index> list = coordinates;
    for (Index c = 0; c < count; ++c) {
      if (candidates_[c].urge > least_urge) list.push_back(candidates_[c].coordinate);
    }
    problem_.penalty().complete_groups(list);
    list.erase(
        std::remove_if(list.begin(), list.end(), [&](Index j) { return !problem_.movable(j); }),
        list.end());
    return list;
  };
  const auto all_cached = [&](const Buffer<Index> &list) {
    return std::all_of(list.begin(), list.end(), [&](Index j) { return cached(j); });
  };
  Buffer<Index> chosen = with_candidates(newcomers, 0);
  // Of a group, all columns are needed or none.
  const bool hurried = problem_.shape().dense || problem_.penalty().grouped();
  if (!all_cached(hurried ? chosen : with_candidates(newcomers, 1))) {
    constexpr Index kSetsAhead = 4;
    const Index spare = problem_.shape().dense ? 0 : kSetsAhead * (size() + newcomers);
    const Index ahead = std::min(length(candidates_), newcomers + spare);
    std::nth_element(first + newcomers, first + ahead, candidates_.end(), more_urgent);
    Buffer<Index> wanted = with_candidates(ahead, 0);
    for (Index &j : wanted) j /= problem_.outputs();
    wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
    cache_.fetch(wanted);
  }
  coordinates.clear();
  std::copy_if(chosen.begin(), chosen.end(), std::back_inserter(coordinates),
               [&](Index j) { return cached(j); });
  describe();
  diagonal.assign(size(), 0);
}

void WorkingSet::admit_all() {
  coordinates.clear();
  Buffer<Index> wanted;
  for (Index j = 0; j < problem_.dimension() - Index{eliminates_intercept()}; ++j) {
    if (!problem_.movable(j)) continue;
    coordinates.push_back(j);
    if (j % problem_.outputs() == 0) wanted.push_back(j / problem_.outputs());
  }
  cache_.fetch(wanted);
  describe();
  diagonal.assign(size(), 0);
}

}  // namespace vrs
