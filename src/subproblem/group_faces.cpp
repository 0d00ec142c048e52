#include <algorithm>
#include <tuple>
#include <utility>

#include "algebra/vectors.hpp"
#include "subproblem/face_newton.hpp"
#include "subproblem/group_solver.hpp"

namespace vrs {
namespace {

class GroupFaces {
 public:
  GroupFaces(LinearProblem &problem, const Snapshot &at, const MarginHessian &rows,
             const InvertWithGroups &invert)
      : problem_(problem),
        penalty_(problem.penalty()),
        invert_(invert),
        hessian_(problem.hessian(rows)),
        room_(problem.context().collective().sum(sum_of(rows.bound()))),
        point_(at.x),
        best_(at.x),
        slope_(at.gradient) {}

  [[nodiscard]] const Vector &point() const { return best_; }

  // False if it found no step.
  bool descend() {
    constexpr int kMostRounds = 50;        // then a snapshot lets the stop rule have a look
    constexpr double kPassesOfARound = 8;  // with the line search that follows the last
    double total = 0;
    double most = 0;
    bool entering = false;
    for (int round = 0; round < kMostRounds; ++round) {
      if (problem_.context().passes_left() < kPassesOfARound) break;
      Face face = problem_.face_at(point_, entering ? &slope_ : nullptr);
      do {
        if (!find_step(face)) return most > 0;
      } while (hold_turned_back(face));
      const Move move = take_step(face);
      total += move.gain;
      if (total > most) std::tie(most, best_) = std::pair(total, point_);
      // A direction that is null only to rounding may gain nothing, where Newton's step still
      // would.
      if (move.gain == 0 && longest_ == kInfinity && std::exchange(follows_nulls_, false)) continue;
      if (entering && !move.dropped && (move.gain == 0 || solved())) break;
      entering = !move.dropped;
    }
    return true;
  }

 private:
  struct Move {
    double gain = 0;
    bool dropped = false;
  };

  // A small gain would not show it: a group that has just entered may take rounds to grow.
  [[nodiscard]] bool solved() const {
    constexpr double kSolvedPull = 1e-6;
    std::vector<Standing> standings;
    penalty_.find_standings(point_, slope_, nullptr, standings);
    return std::all_of(standings.begin(), standings.end(), [&](const Standing &group) {
      return penalty_.free_at(group.coordinate) || group.excess <= kSolvedPull;
    });
  }

  // A little less than the group would take if it moved alone, which keeps it close to its ray.
  double entering_norm(const GroupTerm &term) {
    constexpr double kShare = 0.01;
    const Vector &sizes = problem_.columns().sizes();
    const double squares = term.sum([&](Index j) {
      return (room_ * square(sizes[j / problem_.outputs()]) + penalty_.l2_at(j)) /
             square(term.scale(j));
    });
    return kShare * term.weight * (term.pull(slope_) - 1) / squares;
  }

  // Newton's step on the face; or a null direction along which the penalty falls, which has no
  // length of its own.
  bool find_step(const Face &face) {
    const GroupCurvature groups(penalty_, face, point_,
                                [this](const GroupTerm &term) { return entering_norm(term); });
    const Preconditioner factor = invert_(face.mask(), groups);
    if (!factor.inverse) return false;
    for (const auto &[coordinate, direction] : *factor.nulls) {
      if (!follows_nulls_ || face.fall_along(direction, step_) == 0) continue;
      longest_ = kInfinity;
      promise_ = 0;
      return true;
    }
    Vector gradient;
    face.find_gradient(slope_, gradient);
    factor.inverse(gradient, step_);
    scale(step_, -1);
    longest_ = 1;
    promise_ = -dot(gradient, step_) / 2;
    return all_finite(step_);
  }

  // The multiple of the step at which a group has come back to 0 along its ray.
  [[nodiscard]] double edge(const GroupTerm &term, const Face &face) const {
    const double fall = -term.sum([&](Index j) { return face.slope(j) * step_[j]; });
    return fall > 0 ? term.weight * term.norm(point_) / fall : kInfinity;
  }

  bool hold_turned_back(Face &face) const {
    bool held = false;
    penalty_.for_groups([&](const GroupTerm &term) {
      if (edge(term, face) > 0) return;
      for (const Index j : term) face.hold(j, point_[j]);
      held = true;
    });
    return held;
  }

  // A group that is all but 0 and points the wrong way would cut every step short. So a drop may
  // lose a little of what the step promises, and the group can enter again along a better ray.
  Move take_step(const Face &face) {
    constexpr double kMostLost = 1e-3;
    double first_edge = kInfinity;
    penalty_.for_groups(
        [&](const GroupTerm &term) { first_edge = std::min(first_edge, edge(term, face)); });
    for (const double share : {longest_, first_edge}) {
      if (!(first_edge < longest_ && share < kInfinity)) continue;
      Vector move = step_;
      scale(move, share);
      penalty_.for_groups([&](const GroupTerm &term) {
        if (edge(term, face) > share) return;
        for (const Index j : term) move[j] = -point_[j];
      });
      hessian_(move, bend_);
      if (const double gain = gain_of(move); gain >= -kMostLost * promise_) {
        advance(move);
        return {gain, true};
      }
    }
    hessian_(step_, bend_);
    const double share =
        search_terms(penalty_, point_, step_, dot(slope_, step_), dot(step_, bend_));
    scale(step_, share);
    scale(bend_, share);
    const double gain = gain_of(step_);
    if (!(gain > 0)) return {};
    advance(step_);
    return {gain};
  }

  // For both, bend_ holds the Hessian times the move.
  [[nodiscard]] double gain_of(const Vector &move) const {
    return -(dot(slope_, move) + dot(move, bend_) / 2 + penalty_.terms_change(point_, move));
  }
  void advance(const Vector &move) {
    add_scaled(1, move, point_);
    add_scaled(1, bend_, slope_);
  }

  LinearProblem &problem_;
  const Penalty &penalty_;
  const InvertWithGroups &invert_;
  Operator hessian_;
  double room_;  // the rows' total curvature
  Vector point_, best_;
  Vector slope_;  // of the model's smooth part at the point
  Vector step_, bend_;
  double longest_ = 1;  // the multiple of step_ that ends at the model's minimum on the face
  double promise_ = 0;  // what the model gains there
  bool follows_nulls_ = true;
};

}  // namespace

bool descend_group_faces(LinearProblem &problem, const Snapshot &at, const MarginHessian &rows,
                         const InvertWithGroups &invert, Vector &move) {
  GroupFaces faces(problem, at, rows, invert);
  if (!faces.descend()) return false;
  move = faces.point();
  problem.fix_flat_part(move);
  add_scaled(-1, at.x, move);
  return true;
}

}  // namespace vrs
