#include "methods/shared/truncated_newton.hpp"

#include "algebra/vectors.hpp"
#include "methods/shared/group_step.hpp"
#include "methods/shared/line_search.hpp"

namespace vrs {
namespace {

// Shares of the squared residual. Far from the optimum the model is worth no more than the first.
// The last is for after a step has failed.
constexpr double kRoughest = 0.03;
constexpr double kFine = 1e-4;
constexpr double kFinest = 1e-12;
constexpr double kSolvedResidual = 1e-24;  // no product is more exact

constexpr double kPassesToFinish = 3;  // an iteration, a projection and a line search

// In units of the last step's cost. Each gains about two digits, and they get dearer.
double newton_steps_left(const Snapshot &from, const Snapshot &to, double target) {
  constexpr double kMostDigits = 12;
  const double digits = std::log10((from.objective - to.objective) / target);
  return digits > 0 ? 2 + std::min(digits, kMostDigits) : 0;
}

bool any_group_moves(const Penalty &penalty, const Snapshot &at) {
  std::vector<Standing> standings;
  if (penalty.grouped()) penalty.find_standings(at.x, at.gradient, &at.contested, standings);
  return std::any_of(standings.begin(), standings.end(), [&](const Standing &group) {
    return !penalty.free_at(group.coordinate) && (!group.at_kink || group.urge > 1);
  });
}

// Coordinates that leave their kinks together may all turn each other back. One alone cannot.
Mask all_kinks_but_one(const Problem &problem, const Snapshot &at) {
  Mask blocked = Face(problem.penalty(), at.x, nullptr).mask();
  for (char &entry : blocked) entry = static_cast<char>(entry == 0);
  std::vector<Standing> standings;
  problem.penalty().find_standings(at.x, at.gradient, &at.contested, standings);
  const Standing *keenest = nullptr;
  for (const Standing &standing : standings) {
    if (standing.at_kink && (keenest == nullptr || standing.urge > keenest->urge))
      keenest = &standing;
  }
  if (keenest != nullptr) blocked[keenest->coordinate] = 0;
  return blocked;
}

}  // namespace

// The state of the search for the model's minimum.
struct TruncatedNewton::Model {
  const Snapshot &at;
  Operator hessian;
  Vector point;
  Vector slope;     // of the model's smooth part at the point
  Vector gradient;  // within the face
  Vector step;
  Mask blocked;  // on a kink that the last step could not pass
  double first_size = 0;
};

void TruncatedNewton::restart(const Snapshot & /*start*/) { accuracy_ = kRoughest; }

InnerLoop TruncatedNewton::advance(const Snapshot &current, Snapshot &next, Goal goal) {
  const double passes_before = problem_.context().passes();
  LinearProblem *linear = problem_.linear();
  for (bool cautious = false;;) {
    minimise_model(current,
                   linear != nullptr ? damping_.curvatures(*linear, current) : current.second, goal,
                   cautious);
    const bool far = accuracy_ == kRoughest || damping_.active();
    const double step =
        search_line(problem_, current, direction_, far && problem_.penalty().smooth(), next);
    const bool improvable = review(iterations_, step == 0);
    if (step == 0) problem_.context().check_passes(kPassesToFinish);  // or they cut the model short
    if (step == 0 && !improvable && (accuracy_ <= kFinest || iterations_ == 0)) {
      if (problem_.penalty().smooth() || std::exchange(cautious, true)) return {Outcome::kStuck};
      continue;
    }
    if (step == 0) {
      accuracy_ = kFinest;
      continue;
    }
    damping_.observe(step);
    // Solve more exactly as Newton's model gets more exact.
    const double fall = std::abs((current.objective - next.objective) / next.objective);
    accuracy_ = std::max(std::fmin(std::sqrt(fall), kRoughest), kFine);
    const double to_go = (problem_.context().passes() - passes_before) *
                         newton_steps_left(current, next, goal.target);
    return {to_go > goal.allowance ? Outcome::kSlow : Outcome::kMoved, iterations_, step, 0};
  }
}

bool TruncatedNewton::may_iterate(Index iterations) const {
  constexpr Index kMostIterations = 1000;  // then a snapshot lets the stop rule have a look
  return iterations_ + iterations < kMostIterations &&
         problem_.context().passes_left() >= kPassesToFinish;
}

Index TruncatedNewton::step_groups(const Snapshot &at, const Vector &second, Vector &move) {
  return find_group_step(*problem_.linear(), at, second, std::sqrt(accuracy_), move);
}

void TruncatedNewton::minimise_model(const Snapshot &at, const Vector &second, Goal goal,
                                     bool cautious) {
  // With an exact inverse a round costs no iterations, and only finds edges.
  constexpr int kMostRounds = 8;
  constexpr int kMostExactRounds = 30;
  const Penalty &penalty = problem_.penalty();
  LinearProblem *linear = problem_.linear();
  if (any_group_moves(penalty, at)) {
    iterations_ = step_groups(at, second, direction_);
    return;
  }
  const Index size = problem_.dimension();
  Model model{
      at,
      linear != nullptr ? linear->hessian(second, margins_for(second, at)) : problem_.hessian(at),
      at.x,
      at.gradient,
      {},
      {},
      cautious ? all_kinks_but_one(problem_, at) : Mask(size, 0)};
  iterations_ = 0;
  for (int round = 0;; ++round) {
    Face face(penalty, model.point, &model.slope);
    for (Index j = 0; j < size; ++j) {
      if (model.blocked[j] != 0 || !problem_.movable(j)) face.hold(j, model.point[j]);
    }
    mask_ = face.mask();
    face.find_gradient(model.slope, model.gradient);
    const Preconditioner preconditioner = precondition(at, second, mask_, round > 0);
    const bool slid =
        preconditioner.nulls != nullptr && follow_null(model, face, *preconditioner.nulls);
    if (!slid) {
      solve_face(model, face, preconditioner, goal);
      if (penalty.smooth()) add_scaled(1, model.step, model.point);
      if (penalty.smooth() || !move_within(model, face, preconditioner.exact)) break;
    }
    if (round + 1 >= (preconditioner.exact ? kMostExactRounds : kMostRounds) || !may_iterate(0))
      break;
  }
  if (linear != nullptr) linear->fix_common_shift(model.point);
  combine(model.point, -1, at.x, direction_);
}

// Leaves the step in model.step: 0 if an earlier face has already done enough.
void TruncatedNewton::solve_face(Model &model, const Face &face,
                                 const Preconditioner &preconditioner, Goal goal) {
  const Penalty &penalty = problem_.penalty();
  ConjugateGradient solver(model.hessian, preconditioner.inverse, model.gradient,
                           problem_.flattest());
  if (model.first_size == 0) model.first_size = solver.size();
  const double enough = accuracy_ * model.first_size;
  // Without a ridge, iterations on a residual that is all rounding error would run far along the
  // directions that the data do not determine.
  constexpr double kRoundedResidual = 100 * kEpsilon * kEpsilon;  // of the objective
  const bool rounds = problem_.flattest() > 0 && !model.at.precise && !preconditioner.exact;
  const double noise = rounds ? kRoundedResidual * std::abs(model.at.objective) : 0;
  if (solver.size() < std::max(enough, noise)) return model.step.assign(model.point.size(), 0);
  const auto done = [&] {
    if (solver.size() < noise) return true;
    if (!penalty.smooth()) {  // the projection must not take back what the iterations gain
      return solver.size() <= enough / 2 ||
             face.overshoot(model.point, solver.step()) > solver.decrease();
    }
    // The second test is Nash's: the residual alone can look small while much is left to gain.
    const double gain = solver.last_decrease() * static_cast<double>(solver.iterations());
    if (solver.size() <= enough && gain <= solver.decrease() / 2) return true;
    // A ridge's gap is |residual|^2 / (2 l2), and a tenth of the target leaves room for the rest.
    const double gap = dot(solver.residual(), solver.residual()) / (2 * penalty.smallest_l2());
    // A model that promises far more than all of a positive objective is flat along the way.
    constexpr double kAbsurdGain = 1e3;
    return solver.remaining() <= kSolvedResidual || gap <= goal.target / 10 ||
           (model.at.objective > 0 && solver.decrease() > kAbsurdGain * model.at.objective);
  };
  while (!preconditioner.exact && solver.advance() && may_iterate(solver.iterations()) && !done()) {
  }
  iterations_ += solver.iterations();
  model.step = solver.iterations() > 0 ? solver.step() : solver.search();
}

// Along a null direction the model is linear. If the terms fall that way, it goes to the face's
// edge.
bool TruncatedNewton::follow_null(Model &model, const Face &face,
                                  const std::vector<NullDirection> &nulls) const {
  for (const auto &[coordinate, direction] : nulls) {
    const double slope = face.slope_along(direction.coordinates, direction.weights);
    if (slope == 0) continue;
    model.step.assign(model.point.size(), 0);
    direction.add_to(slope > 0 ? -1 : 1, model.step);
    const Face::Exit exit = face.first_exit(model.point, model.step);
    if (exit.coordinate < 0) continue;
    add_scaled(exit.step, model.step, model.point);
    model.point[exit.coordinate] = face.edge(exit.coordinate, model.step[exit.coordinate]);
    model.blocked[exit.coordinate] = 1;
    return true;
  }
  return false;
}

// Only at a face's minimum does the slope tell which coordinates should leave their kinks. The
// snapshot's does not if columns nearly cancel, since rounding the point then swamps it. True if
// there are such coordinates.
bool TruncatedNewton::take_whole_step(Model &model) {
  if (largest_magnitude(model.step) == 0) return false;
  add_scaled(1, model.step, model.point);
  const Face resting(problem_.penalty(), model.point, nullptr);
  const Mask moving = resting.mask();
  if (std::count(moving.begin(), moving.end(), 0) == 0 || !may_iterate(0)) return false;
  Vector bend;
  model.hessian(model.step, bend);
  add_scaled(1, bend, model.slope);
  std::fill(model.blocked.begin(), model.blocked.end(), 0);
  return !problem_.penalty().grouped() &&
         Face(problem_.penalty(), model.point, &model.slope).mask() != moving;
}

// Projects the step onto the face, and shortens it until the model falls. False if the model needs
// no further round.
bool TruncatedNewton::move_within(Model &model, const Face &face, bool exact) {
  constexpr int kMostTrials = 30;
  constexpr double kMostBend = 1.8;  // over the gain; at 2 the model is back where it was
  const Index size = length(model.point);
  // Where coordinates reach the edge. Each trial quarters the number that do, since along a flat
  // direction the step's own length means nothing.
  Vector stops;
  bool turned_back = false;
  for (Index j = 0; j < size; ++j) {
    const double stop = face.step_to_edge(j, model.point[j], model.step[j]);
    if (stop > 0 && stop < 1) stops.push_back(stop);
    if (exact && stop <= 0 && !face.held(j)) turned_back = (model.blocked[j] = 1) != 0;
  }
  // The other coordinates have counted on one that cannot move, so the face must be solved without
  // it.
  if (turned_back && model.point == model.at.x) model.first_size = 0;  // it was never to be had
  if (turned_back) return true;
  if (exact && stops.empty()) return take_whole_step(model);
  std::sort(stops.begin(), stops.end());
  Vector move(size);
  Vector bend;
  double share = 1;
  for (int trial = 0; trial < kMostTrials; ++trial) {
    if (trial > 0) {
      share = stops.empty() ? share / 4 : stops[(stops.size() - 1) / 4] * (1 + 4 * kEpsilon);
      stops.resize(stops.size() / 4);
    }
    for (Index j = 0; j < size; ++j)
      move[j] = face.project(j, model.point[j] + share * model.step[j]) - model.point[j];
    const double gain = -dot(model.gradient, move);
    if (!(gain > 0)) continue;
    model.hessian(move, bend);
    if (!(dot(move, bend) < kMostBend * gain)) continue;
    for (Index j = 0; j < size; ++j) {
      model.point[j] = face.project(j, model.point[j] + share * model.step[j]);
      if (exact && move[j] != 0 && model.point[j] == face.edge(j, move[j])) model.blocked[j] = 1;
    }
    add_scaled(1, bend, model.slope);
    return true;
  }
  return false;
}

}  // namespace vrs
