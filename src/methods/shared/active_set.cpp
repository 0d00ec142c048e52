#include "methods/shared/active_set.hpp"

#include "algebra/costs.hpp"
#include "methods/shared/dense_lasso.hpp"

namespace vrs {
namespace {

// Holds all but the strongest of the coordinates that would leave a kink, and returns their number.
// Of many that enter at once, most must leave again.
Index limit_newcomers(const Triangle &hessian, const Vector &x, const Vector &gradient,
                      const Face &resting, double least_gain, Face &face) {
  constexpr Index kFewest = 24;
  std::vector<std::pair<double, Index>> newcomers;
  Index support = 0;
  for (Index j = 0; j < length(x); ++j) {
    if (face.held(j)) continue;
    const double gain = square(gradient[j]) / hessian.row(j)[j];
    support += Index{!resting.held(j)};
    if (resting.held(j) && gain > least_gain) newcomers.emplace_back(-gain, j);
    if (resting.held(j) && !(gain > least_gain)) face.hold(j, x[j]);
  }
  const Index most = std::min(length(newcomers), kFewest + support / 4);
  std::nth_element(newcomers.begin(), newcomers.begin() + most, newcomers.end());
  for (Index c = most; c < length(newcomers); ++c)
    face.hold(newcomers[c].second, x[newcomers[c].second]);
  return most;
}

}  // namespace

void ActiveSet::minimise(const Triangle &hessian, const Penalty &penalty, Vector slope, Vector &x) {
  constexpr int kMostRounds = 100;      // a few are the rule; then the caller's search has a look
  constexpr double kNoiseGain = 1e-16;  // of the first round's, as between two equal columns
  const Index size = hessian.size();
  double first_gain = 0;
  Vector gradient;
  for (int round = 0; round < kMostRounds; ++round) {
    Face face(penalty, x, &slope);
    for (Index j = 0; j < size; ++j) {
      if (!(hessian.row(j)[j] < kHeldCurvature / 2)) face.hold(j, x[j]);
    }
    face.find_gradient(slope, gradient);
    if (round == 0) {
      first_gain = sum_over(size, [&](Index j) {
        return hessian.row(j)[j] > 2 * kLooseCurvature ? square(gradient[j]) / hessian.row(j)[j]
                                                       : 0;
      });
    }
    const Index newcomers = limit_newcomers(hessian, x, gradient, Face(penalty, x, nullptr),
                                            kNoiseGain * first_gain, face);
    if (round > 0 && newcomers == 0) return;
    factor_face(hessian, face, x);
    const Vector start = x;
    descend(face, gradient, x);
    if (x == start) return;
    for (Index j = 0; j < size; ++j) {
      if (x[j] != start[j])
        kernels_.add_scaled(x[j] - start[j], hessian.row(j), slope.data(), size);
    }
  }
}

void ActiveSet::factor_face(const Triangle &hessian, const Face &face, const Vector &x) {
  constexpr double kChangeCost = 0.15;  // of each entry of the factor, in the units of Costs
  Mask joining = face.mask();
  Buffer<Index> wanted;
  for (Index j = 0; j < length(x); ++j) {
    if (joining[j] != 0) wanted.push_back(j);
  }
  Index changes = length(wanted);
  for (const Index j : factor_.members()) {
    if (j >= 0) changes += std::exchange(joining[j], 0) != 0 ? -1 : 1;
  }
  const auto size = static_cast<double>(wanted.size());
  if (kChangeCost * static_cast<double>(changes) * square(size) > Costs::cholesky(size)) {
    const auto rank = [&](Index j) { return std::pair(-square(x[j]) * hessian.row(j)[j], j); };
    std::sort(wanted.begin(), wanted.end(), [&](Index a, Index b) { return rank(a) < rank(b); });
    factor_.factor(hessian, std::move(wanted));
    return;
  }
  const Buffer<Index> &members = factor_.members();
  for (Index p = length(members) - 1; p >= 0; p = std::min(p, length(members)) - 1) {
    if (members[p] >= 0 && face.held(members[p])) factor_.leave(p);
  }
  for (const Index j : wanted) {
    if (joining[j] == 0) continue;
    factor_.join(hessian, j);
    context_.poll();
  }
}

// Part of Newton's step leaves the same part of the gradient, so no product is needed on the way.
void ActiveSet::descend(const Face &face, const Vector &gradient, Vector &x) {
  const Buffer<Index> &members = factor_.members();
  Vector step;
  for (double left = 1; left > 0 && !members.empty();) {
    step.resize(members.size());
    for (Index p = 0; p < length(step); ++p)
      step[p] = members[p] >= 0 ? -left * gradient[members[p]] : 0;
    factor_.solve(step);
    if (!all_finite(step)) return;
    const auto reach = [&](Index p) {
      return members[p] >= 0 ? face.step_to_edge(members[p], x[members[p]], step[p]) : kInfinity;
    };
    double share = 1;
    for (Index p = 0; p < length(step); ++p) share = std::min(share, reach(p));
    for (Index p = length(step) - 1; p >= 0; p = std::min(p, length(members)) - 1) {
      const Index j = members[p];
      if (j < 0) continue;
      const bool arrives = reach(p) <= share;
      x[j] = arrives ? face.edge(j, step[p]) : face.project(j, x[j] + share * step[p]);
      if (arrives) factor_.leave(p);
    }
    left *= 1 - share;
    context_.poll();
  }
}

}  // namespace vrs
