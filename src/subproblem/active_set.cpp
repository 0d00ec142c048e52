#include "subproblem/active_set.hpp"

#include <algorithm>
#include <utility>

#include "algebra/growing_factor.hpp"
#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Holds all but the strongest of the coordinates that would leave a kink, and returns their number.
// Of many that enter at once, most must leave again.
Index limit_newcomers(const BlockFactor &hessian, const Vector &x, const Vector &gradient,
                      const Face &resting, double least_gain, Face &face) {
  constexpr Index kFewest = 24;
  constexpr Index kShareOfSupport = 32;  // so few join for less than a new factor costs
  std::vector<std::pair<double, Index>> newcomers;
  Index support = 0;
  for (Index j = 0; j < length(x); ++j) {
    if (face.held(j)) continue;
    const double gain = square(gradient[j]) / hessian.diagonal(j);
    support += Index{!resting.held(j)};
    if (resting.held(j) && gain > least_gain) newcomers.emplace_back(-gain, j);
    if (resting.held(j) && !(gain > least_gain)) face.hold(j, x[j]);
  }
  const Index most = std::min(length(newcomers), kFewest + support / kShareOfSupport);
  std::nth_element(newcomers.begin(), newcomers.begin() + most, newcomers.end());
  for (Index c = most; c < length(newcomers); ++c)
    face.hold(newcomers[c].second, x[newcomers[c].second]);
  return most;
}

void factor_face(Context &context, BlockFactor &hessian, const Face &face, const Vector &x) {
  Mask joining = face.mask();
  Buffer<Index> wanted;
  for (Index j = 0; j < length(x); ++j) {
    if (joining[j] != 0) wanted.push_back(j);
  }
  const Buffer<Index> &members = hessian.members();
  Index staying = 0;
  Index leaving = 0;
  for (const Index j : members) {
    if (j >= 0) ++(std::exchange(joining[j], 0) != 0 ? staying : leaving);
  }
  if (!hessian.updates_pay(length(wanted) - staying, leaving, length(wanted))) {
    Vector sizes(x.size());
    for (const Index j : wanted) sizes[j] = square(x[j]) * hessian.diagonal(j);
    std::sort(wanted.begin(), wanted.end(),
              [&](Index a, Index b) { return std::pair(-sizes[a], a) < std::pair(-sizes[b], b); });
    hessian.factor(std::move(wanted));
    return;
  }
  for (Index p = length(members) - 1; p >= 0; p = std::min(p, length(members)) - 1) {
    if (members[p] >= 0 && face.held(members[p])) hessian.leave(p);
  }
  for (const Index j : wanted) {
    if (joining[j] == 0) continue;
    hessian.join(j);
    context.poll();
  }
}

// Part of Newton's step leaves the same part of the gradient, so no product is needed on the way.
void descend_to_edges(Context &context, BlockFactor &hessian, const Face &face,
                      const Vector &gradient, Vector &x) {
  const Buffer<Index> &members = hessian.members();
  Vector step;
  for (double left = 1; left > 0 && !members.empty();) {
    step.resize(members.size());
    for (Index p = 0; p < length(step); ++p)
      step[p] = members[p] >= 0 ? -left * gradient[members[p]] : 0;
    hessian.solve(step);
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
      if (arrives) hessian.leave(p);
    }
    left *= 1 - share;
    context.poll();
  }
}

}  // namespace

void minimise_by_faces(Context &context, BlockFactor &hessian, const Penalty &penalty, Vector slope,
                       Vector &x) {
  constexpr int kMostRounds = 100;      // a few are the rule; then the caller's search has a look
  constexpr double kNoiseGain = 1e-16;  // of the first round's, as between two equal columns
  double first_gain = 0;
  Vector gradient;
  for (int round = 0; round < kMostRounds; ++round) {
    Face face(penalty, x, &slope);
    face.find_gradient(slope, gradient);
    for (Index j = 0; j < length(x); ++j) {
      const double curvature = face.held(j) ? 0 : hessian.diagonal(j);
      if (!(curvature < kHeldCurvature / 2)) face.hold(j, x[j]);
      if (round == 0 && curvature > 2 * kLooseCurvature)
        first_gain += square(gradient[j]) / curvature;
    }
    const Index newcomers = limit_newcomers(hessian, x, gradient, Face(penalty, x, nullptr),
                                            kNoiseGain * first_gain, face);
    if (round > 0 && newcomers == 0) return;
    factor_face(context, hessian, face, x);
    Vector move = x;
    descend_to_edges(context, hessian, face, gradient, x);
    if (x == move) return;
    combine(x, -1, move, move);
    hessian.add_product(move, slope);
  }
}

void minimise_block(ColumnQuadratic &model, const Penalty &penalty, const Buffer<Index> &places,
                    const Triangle &block) {
  Vector x(places.size());
  Vector slope(places.size());
  for (Index p = 0; p < length(places); ++p) {
    x[p] = model.point[places[p]];
    slope[p] = model.gradient(places[p]);
  }
  GrowingFactor factor(model.context(), model.kernels());
  factor.use(block);
  minimise_by_faces(model.context(), factor, penalty.on(places), std::move(slope), x);
  for (Index p = 0; p < length(places); ++p) {
    double &own = model.point[places[p]];
    if (x[p] != own) model.move(places[p], x[p] - own);
    own = x[p];
  }
}

}  // namespace vrs
