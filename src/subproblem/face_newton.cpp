#include "subproblem/face_newton.hpp"

#include <algorithm>

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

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

class FaceNewton {
 public:
  FaceNewton(Problem &problem, const Snapshot &at, const Operator &hessian,
             const FaceRequest &request)
      : problem_(problem),
        at_(at),
        hessian_(hessian),
        request_(request),
        point_(at.x),
        slope_(at.gradient),
        blocked_(request.cautious ? all_kinks_but_one(problem, at) : Mask(at.x.size(), 0)) {}

  Index descend(Vector &move) {
    // With an exact inverse a round costs no iterations, and only finds edges.
    constexpr int kMostRounds = 8;
    constexpr int kMostExactRounds = 30;
    const bool smooth = problem_.penalty().smooth();
    for (int round = 0;; ++round) {
      Face face = problem_.face_at(point_, &slope_);
      for (Index j = 0; j < length(point_); ++j) {
        if (blocked_[j] != 0) face.hold(j, point_[j]);
      }
      mask_ = face.mask();
      face.find_gradient(slope_, gradient_);
      const Preconditioner preconditioner = request_.precondition(mask_, round > 0);
      if (preconditioner.nulls == nullptr || !follow_null(face, *preconditioner.nulls)) {
        solve_face(face, preconditioner);
        if (smooth) add_scaled(1, step_, point_);
        if (smooth || !move_within(face, preconditioner.exact)) break;
      }
      if (round + 1 >= (preconditioner.exact ? kMostExactRounds : kMostRounds) || !may_iterate(0))
        break;
    }
    if (const LinearProblem *linear = problem_.linear()) linear->fix_flat_part(point_);
    combine(point_, -1, at_.x, move);
    return iterations_;
  }

 private:
  [[nodiscard]] bool may_iterate(Index iterations) const {
    constexpr Index kMostIterations = 1000;  // then a snapshot lets the stop rule have a look
    return iterations_ + iterations < kMostIterations &&
           problem_.context().passes_left() >= kPassesToFinishStep;
  }

  // Leaves the step in step_: 0 if an earlier face has already done enough.
  void solve_face(const Face &face, const Preconditioner &preconditioner) {
    constexpr double kSolvedResidual = 1e-24;  // no product is more exact
    const Penalty &penalty = problem_.penalty();
    ConjugateGradient solver(hessian_, preconditioner.inverse, gradient_, problem_.flattest());
    if (first_size_ == 0) first_size_ = solver.size();
    const double enough = request_.accuracy * first_size_;
    // Without a ridge, iterations on a residual that is all rounding error would run far along the
    // directions that the data do not determine.
    constexpr double kRoundedResidual = 100 * kEpsilon * kEpsilon;  // of the objective
    const bool rounds = problem_.flattest() > 0 && !at_.precise && !preconditioner.exact;
    const double noise = rounds ? kRoundedResidual * std::abs(at_.objective) : 0;
    if (solver.size() < std::max(enough, noise)) return step_.assign(point_.size(), 0);
    const auto done = [&] {
      if (solver.size() < noise) return true;
      if (!penalty.smooth()) {  // the projection must not take back what the iterations gain
        return solver.size() <= enough / 2 ||
               face.overshoot(point_, solver.step()) > solver.decrease();
      }
      // The second test is Nash's: the residual alone can look small while much is left to gain.
      const double gain = solver.last_decrease() * static_cast<double>(solver.iterations());
      if (solver.size() <= enough && gain <= solver.decrease() / 2) return true;
      // A ridge's gap is |residual|^2 / (2 l2), and a tenth of the target leaves room for the rest.
      const double gap = dot(solver.residual(), solver.residual()) / (2 * penalty.smallest_l2());
      // A model that promises far more than all of a positive objective is flat along the way.
      constexpr double kAbsurdGain = 1e3;
      return solver.remaining() <= kSolvedResidual || gap <= request_.target / 10 ||
             (at_.objective > 0 && solver.decrease() > kAbsurdGain * at_.objective);
    };
    while (!preconditioner.exact && solver.advance() && may_iterate(solver.iterations()) &&
           !done()) {
    }
    iterations_ += solver.iterations();
    step_ = solver.iterations() > 0 ? solver.step() : solver.search();
  }

  // Along a null direction the model is linear. If the terms fall that way, it goes to the face's
  // edge.
  bool follow_null(const Face &face, const std::vector<NullDirection> &nulls) {
    for (const auto &[coordinate, direction] : nulls) {
      if (face.fall_along(direction, step_) == 0) continue;
      const Face::Exit exit = face.first_exit(point_, step_);
      if (exit.coordinate < 0) continue;
      add_scaled(exit.step, step_, point_);
      point_[exit.coordinate] = face.edge(exit.coordinate, step_[exit.coordinate]);
      blocked_[exit.coordinate] = 1;
      return true;
    }
    return false;
  }

  // Only at a face's minimum does the slope tell which coordinates should leave their kinks. The
  // snapshot's does not if columns nearly cancel, since rounding the point then swamps it. True if
  // there are such coordinates.
  bool take_whole_step() {
    if (largest_magnitude(step_) == 0) return false;
    add_scaled(1, step_, point_);
    const Face resting(problem_.penalty(), point_, nullptr);
    const Mask moving = resting.mask();
    if (std::count(moving.begin(), moving.end(), 0) == 0 || !may_iterate(0)) return false;
    Vector bend;
    hessian_(step_, bend);
    add_scaled(1, bend, slope_);
    std::fill(blocked_.begin(), blocked_.end(), 0);
    return !problem_.penalty().grouped() &&
           Face(problem_.penalty(), point_, &slope_).mask() != moving;
  }

  // Projects the step onto the face, and shortens it until the model falls. False if the model
  // needs no further round.
  bool move_within(const Face &face, bool exact) {
    constexpr int kMostTrials = 30;
    constexpr double kMostBend = 1.8;  // over the gain; at 2 the model is back where it was
    const Index size = length(point_);
    // Where coordinates reach the edge. Each trial quarters the number that do, since along a flat
    // direction the step's own length means nothing.
    Vector stops;
    bool turned_back = false;
    for (Index j = 0; j < size; ++j) {
      const double stop = face.step_to_edge(j, point_[j], step_[j]);
      if (stop > 0 && stop < 1) stops.push_back(stop);
      if (exact && stop <= 0 && !face.held(j)) turned_back = (blocked_[j] = 1) != 0;
    }
    // The other coordinates have counted on one that cannot move, so the face must be solved
    // without it.
    if (turned_back && point_ == at_.x) first_size_ = 0;  // it was never to be had
    if (turned_back) return true;
    if (exact && stops.empty()) return take_whole_step();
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
        move[j] = face.project(j, point_[j] + share * step_[j]) - point_[j];
      const double gain = -dot(gradient_, move);
      if (!(gain > 0)) continue;
      hessian_(move, bend);
      if (!(dot(move, bend) < kMostBend * gain)) continue;
      for (Index j = 0; j < size; ++j) {
        point_[j] = face.project(j, point_[j] + share * step_[j]);
        if (exact && move[j] != 0 && point_[j] == face.edge(j, move[j])) blocked_[j] = 1;
      }
      add_scaled(1, bend, slope_);
      return true;
    }
    return false;
  }

  Problem &problem_;
  const Snapshot &at_;
  const Operator &hessian_;
  const FaceRequest &request_;
  Vector point_;
  Vector slope_;     // of the model's smooth part at the point
  Vector gradient_;  // within the face
  Vector step_;
  Mask blocked_;  // on a kink that the last step could not pass
  Mask mask_;
  double first_size_ = 0;  // of the residual, squared
  Index iterations_ = 0;
};

}  // namespace

Index descend_faces(Problem &problem, const Snapshot &at, const Operator &hessian,
                    const FaceRequest &request, Vector &move) {
  return FaceNewton(problem, at, hessian, request).descend(move);
}

}  // namespace vrs
