#include "certificate/newton_bound.hpp"

#include "algebra/vectors.hpp"
#include "certificate/dual_shift.hpp"
#include "certificate/row_duals.hpp"
#include "curvature/split/exact_hessian.hpp"

namespace vrs {
namespace {

// A shift for one choice of pinned coordinates and settled rows, before the check of its reach.
struct Attempt {
  double gap = kInfinity;
  double cost = 0;
  Vector move;
  Vector gradient;  // after the shift
};

Attempt attempt_of(DualShift &shift, double gap) {
  return {gap, shift.cost(), shift.solver().step(), shift.gradient()};
}

class NewtonBound {
 public:
  NewtonBound(LinearProblem &problem, const Snapshot &at, double target, bool thorough,
              const Operator &metric)
      : problem_(problem),
        at_(at),
        target_(target),
        thorough_(thorough),
        metric_(metric),
        rows_(problem, at),
        face_(pinned_face(problem, at.x, at.gradient, thorough)) {}

  // Leaves the unpenalised coordinates that have two limits to those, which can take up any slope.
  // False if there is none.
  bool unpin_boxed() {
    const Penalty &penalty = problem_.penalty();
    bool any = false;
    for (Index j = 0; penalty.limited() && j < penalty.count(); ++j) {
      if (face_.held(j) || !penalty.free_at(j) || penalty.admits(j, kInfinity) ||
          penalty.admits(j, -kInfinity))
        continue;
      face_.hold(j, at_.x[j]);
      any = true;
    }
    return any;
  }

  double find() {
    constexpr int kMostAttempts = 4;  // each settles or pins more; one is the rule
    double best = kInfinity;
    for (int attempts = 0; attempts < kMostAttempts; ++attempts) {
      const Attempt attempt = solve();
      if (!(attempt.gap < kInfinity)) {
        if (!attempt.gradient.empty() && problem_.penalty().limited() && pin_newcomers(attempt))
          continue;
        break;
      }
      const Reach reach = check_reach(attempt);
      if (reach == Reach::kWithin) best = std::min(best, attempt.gap + rows_.cost());
      if (best <= target_ || (reach == Reach::kBeyond && !leave_to_limits(attempt))) break;
      if (reach == Reach::kWithin && !pin_newcomers(attempt)) break;
    }
    return best;
  }

 private:
  enum class Reach { kWithin, kBeyond, kSettled };
  // The share by which a factor's Hessian may differ from this one. That costs an iteration.
  static constexpr double kStaleness = 1e-3;

  [[nodiscard]] const GroupCurvature *groups() const {
    return groups_->empty() ? nullptr : &*groups_;
  }

  Operator curvature() {
    return [this, smooth = problem_.hessian(rows_.hessian())](const Vector &v, Vector &out) {
      smooth(v, out);
      groups_->add_product(v, out);
    };
  }

  // Newton's step on the face: from an exact factor if there is one, and otherwise by iteration.
  Attempt solve() {
    for (;;) {
      groups_.emplace(problem_.penalty(), face_, at_.x);
      const ExactFactor *factor = find_factor();
      if (factor == nullptr) return solve_by_iteration(face_.mask());
      if (factor->ill_conditioned) problem_.use_precise_passes();
      if (problem_.precise() && !at_.precise) return {};  // the caller will evaluate it again
      const Penalty &penalty = problem_.penalty();
      if (penalty.absent() && !penalty.limited() && factor->nulls.empty())
        return decrement(*factor);
      const Vector allowances = allowances_of(*factor);
      if (!unpin_hidden_slopes(*factor, allowances)) return solve_with(*factor, allowances);
    }
  }

  // Conjugate gradients alone are sound enough without cancellation, but only a factor can tell a
  // dependent free column from a nearly dependent one.
  const ExactFactor *find_factor() {
    constexpr double kDearestOptionalFactor = 100;  // in passes; the iterations usually need fewer
    const Mask pinned = face_.mask();
    ExactHessian &exact = exact_hessian(problem_);
    const bool wanted = problem_.precise() || problem_.penalty().free_count() > 0 ||
                        exact.cost(pinned, groups()) <= kDearestOptionalFactor;
    return wanted ? exact.at(rows_.hessian(), pinned, kStaleness, groups()) : nullptr;
  }

  // With no penalty and a definite Hessian, the gap is g.H^-1 g, and that needs no product.
  Attempt decrement(const ExactFactor &factor) {
    Attempt attempt;
    factor.inverse()(rows_.gradient(), attempt.move);
    attempt.gap = attempt.cost =
        (1 + 2 * kStaleness) * std::abs(dot(rows_.gradient(), attempt.move));
    scale(attempt.move, -1);
    return attempt;
  }

  // A dropped coordinate's equation is a combination of the others, and has their rounding errors.
  Vector allowances_of(const ExactFactor &factor) {
    Vector allowances(problem_.dimension(), kInfinity);
    const Vector levels = factor.nulls.empty() ? Vector() : rows_.rounding_levels();
    for (const auto &[coordinate, direction] : factor.nulls) {
      allowances[coordinate] = 0;
      for (Index e = 0; e < length(direction.weights); ++e)
        allowances[coordinate] += std::abs(direction.weights[e]) * levels[direction.coordinates[e]];
      if (problem_.loss().has_flats() && factor.ill_conditioned)
        allowances[coordinate] = std::min(allowances[coordinate], tie_along(direction));
    }
    return allowances;
  }

  // A direction that is null only on the curved rows moves the straight ones, whose slopes along it
  // must then cancel. If its own terms cancel too, their rounding would excuse a true slope.
  double tie_along(const Combination &direction) {
    constexpr double kTiedShare = 1e-10;  // of the slopes; at most about that share of F is lost
    constexpr double kDependent = 1e-14;  // of the terms, as for entries written with 15 digits
    Vector move(problem_.dimension(), 0);
    direction.add_to(1, move);
    const Vector changes = rows_.stretches(move);
    const Vector &sizes = problem_.columns().sizes();
    const double terms =
        sum_over(length(move), [&](Index j) { return std::abs(move[j]) * sizes[j]; });
    std::array<double, 2> sums = {
        sum_over(length(changes), [&](Index i) { return std::abs(at_.first[i] * changes[i]); }),
        problem_.slope_squares(at_)};
    problem_.context().collective().sum(sums.data(), sums.size());
    return sums[0] > kDependent * terms * std::sqrt(sums[1]) ? kTiedShare * sums[0] : kInfinity;
  }

  // Where the penalty slopes along a null direction, the face's equations have no solution. If the
  // columns' entries are huge, that slope can be smaller than the rounding error that the equations
  // are allowed, and would go unseen. So the coordinate that first meets a kink is unpinned.
  bool unpin_hidden_slopes(const ExactFactor &factor, const Vector &allowances) {
    bool unpinned = false;
    for (const auto &[coordinate, direction] : factor.nulls) {
      Vector downhill;
      const double fall = face_.fall_along(direction, downhill);
      if (fall == 0 || fall > 2 * allowances[coordinate]) continue;
      const Index first = face_.first_exit(at_.x, downhill).coordinate;
      if (first < 0) continue;
      face_.hold(first, at_.x[first]);
      unpinned = true;
    }
    return unpinned;
  }

  // The equations hold once the residual, as the factor measures it, is rounding error.
  Attempt solve_with(const ExactFactor &factor, const Vector &allowances) {
    constexpr Index kMostIterations = 8;  // each gains three digits or more
    constexpr double kSolved = 1e-20;     // of the squared residual
    const Operator hessian = curvature();
    const Operator inverse = factor.inverse();
    DualShift shift(problem_, at_, rows_.gradient(), face_, hessian, inverse, groups());
    ConjugateGradient &solver = shift.solver();
    const double rounding = square(kEpsilon) * at_.objective;
    if (solver.size() > 4 * at_.objective) return {};  // worse than F itself as a bound
    while (solver.remaining() > kSolved && solver.size() > rounding) {
      if (solver.iterations() == kMostIterations || !solver.advance()) return {};
    }
    return attempt_of(shift, shift.gap(allowances));
  }

  // Too wide for a factor. An equation that holds to the rounding error of its sum holds exactly
  // for a matrix that differs from the caller's in its last bits.
  Attempt solve_by_iteration(const Mask &pinned) {
    constexpr double kSolved = 1e-24;  // of the squared residual: no product is more exact
    // With no penalty the bound is called an estimate, and needs only the decrement to settle.
    constexpr double kDecrementSettled = 1e-8;
    constexpr double kUsualIterations = 2000;
    const Index count = std::count(pinned.begin(), pinned.end(), 1);
    const bool estimate = problem_.penalty().absent();
    // The iterations go on only while the point looks good enough, and no step of an engine would
    // then shorten them.
    const double most_iterations =
        std::min(4 * static_cast<double>(count) + 20,
                 std::max(problem_.context().passes_left() / 2, kUsualIterations));
    // The equations of unpenalised columns must hold, however small they were at first.
    const double solved_share = estimate || problem_.penalty().free_count() == 0 ? kSolved : 0;
    const bool all_pinned = problem_.penalty().smooth() && (thorough_ || estimate);
    const Operator hessian = curvature();
    const Operator preconditioner =
        all_pinned && metric_ ? metric_ : problem_.preconditioner(rows_.hessian(), pinned);
    const Vector allowances = estimate ? Vector(problem_.dimension(), kInfinity)
                                       : rows_.rounding_levels(rows_.typical_margin());
    DualShift shift(problem_, at_, rows_.gradient(), face_, hessian, preconditioner, groups());
    ConjugateGradient &solver = shift.solver();
    while (static_cast<double>(solver.iterations()) < most_iterations &&
           solver.decrease() <= target_) {
      const bool negligible = estimate && solver.size() <= kDecrementSettled * target_;
      const bool solved = negligible || !solver.advance() || solver.remaining() <= solved_share;
      if (estimate && !solved && solver.remaining() > kDecrementSettled) continue;
      const double gap = shift.gap(allowances);
      if (solved || gap <= target_ || (gap < kInfinity && solver.remaining() <= kSolved))
        return attempt_of(shift, gap);
    }
    return {};
  }

  // Margins that are out of reach are settled, if the bound could then meet the target.
  Reach check_reach(const Attempt &attempt) {
    if (rows_.surely_within_reach(attempt.cost)) return Reach::kWithin;
    if (!(attempt.cost + rows_.cost() <= target_)) return Reach::kBeyond;
    const Vector stretches = rows_.stretches(attempt.move);
    const double reach = problem_.loss().reach();
    const auto beyond = [&](Index i, double /*side*/ = 0) {
      return rows_.room()[i] > 0 && !(std::abs(stretches[i]) <= reach);
    };
    const double count =
        sum_over(length(stretches), [&](Index i) { return beyond(i) ? 1.0 : 0.0; });
    if (problem_.context().collective().max(count) == 0) return Reach::kWithin;
    return rows_.settle(beyond) && rows_.cost() <= target_ ? Reach::kSettled : Reach::kBeyond;
  }

  // Along a direction in which the loss has all but levelled out, Newton's step is long and yet
  // gains nothing. If a limit lies that way, it can take up the little slope that is left, so the
  // coordinates that move most need not be pinned.
  bool leave_to_limits(const Attempt &attempt) {
    constexpr double kLargeShare = 0.01;  // of the largest move of the margins
    const Penalty &penalty = problem_.penalty();
    if (!penalty.limited() || attempt.cost > target_) return false;
    const Vector &sizes = problem_.columns().sizes();
    Vector moves = attempt.move;
    for (Index j = 0; j < length(moves); ++j) moves[j] *= sizes[j / problem_.outputs()];
    const double least = kLargeShare * largest_magnitude(moves);
    bool left = false;
    for (Index j = 0; j < length(moves); ++j) {
      if (!(std::abs(moves[j]) > least) || penalty.admits(j, moves[j] * kInfinity)) continue;
      face_.hold(j, at_.x[j]);
      left = true;
    }
    return left;
  }

  // A coordinate that the shift pulls past its kink costs the gap in the first order, unless it is
  // pinned too.
  bool pin_newcomers(const Attempt &attempt) {
    if (!thorough_ || problem_.penalty().smooth() || attempt.cost > target_) return false;
    const Face pulled = pinned_face(problem_, at_.x, attempt.gradient, true);
    return face_.widen_to(pulled);
  }

  LinearProblem &problem_;
  const Snapshot &at_;
  double target_;
  bool thorough_;
  const Operator &metric_;
  RowDuals rows_;
  Face face_;
  std::optional<GroupCurvature> groups_;  // on that face
};

}  // namespace

double newton_bound(LinearProblem &problem, const Snapshot &at, double target, bool thorough,
                    const Operator &metric) {
  const double gap = NewtonBound(problem, at, target, thorough, metric).find();
  if (gap <= target || !thorough || !problem.penalty().limited()) return gap;
  // This bound is only of the first order, but it needs no curvature in those coordinates.
  NewtonBound boxed(problem, at, target, thorough, metric);
  return boxed.unpin_boxed() ? std::min(gap, boxed.find()) : gap;
}

}  // namespace vrs
