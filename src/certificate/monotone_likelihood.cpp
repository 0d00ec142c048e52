#include "certificate/monotone_likelihood.hpp"

#include <array>

#include "algebra/vectors.hpp"
#include "certificate/cone.hpp"
#include "certificate/open_sides.hpp"
#include "certificate/row_duals.hpp"
#include "curvature/split/exact_hessian.hpp"

namespace vrs {
namespace {

class MonotoneSearch {
 public:
  MonotoneSearch(LinearProblem &problem, const Snapshot &at)
      : problem_(problem), sets_(*problem.responses().risk_sets), at_(at), sides_(problem, at) {}

  std::optional<Vector> run() {
    // Within this range of margins, no probability is lost in the rounding of the others' sums.
    constexpr double kModerateRange = 20;
    constexpr double kStaleness = 1e-3;  // it errs Newton's step by as much
    const ExactFactor *factor =
        exact_hessian(problem_).at(*problem_.curvature(at_), sides_.moving(), kStaleness);
    if (factor != nullptr && factor->ill_conditioned) problem_.use_precise_passes();
    if (problem_.precise() && !at_.precise) return std::nullopt;
    const bool solved = find_newton_step(factor);
    if (solved && sides_.release(RowDuals(problem_, at_), step_)) return run();
    // Beyond it, a direction that has run its course shows as a pivot that cancels.
    const bool sound = factor != nullptr && !factor->ill_conditioned && factor->nulls.empty();
    if (solved && (sound || sets_.widest_range(at_.margins) <= kModerateRange) &&
        largest_magnitude(RowDuals(problem_, at_).stretches(step_)) <= problem_.loss().reach())
      return Vector();

    if (Vector direction = monotone_columns(); largest_magnitude(direction) > 0) return direction;
    if (std::optional<Vector> direction = solve_programme()) return direction;
    sides_.keep_to_open(step_);
    return step_is_monotone() ? std::optional(step_) : std::nullopt;
  }

 private:
  bool find_newton_step(const ExactFactor *factor) {
    constexpr double kSolved = 1e-14;  // of the squared residual
    constexpr Index kMostIterations = 1000;
    if (factor != nullptr) {
      factor->inverse()(at_.gradient, step_);
      scale(step_, -1);
      return all_finite(step_);
    }
    const Operator hessian = problem_.hessian(at_);
    const Operator preconditioner = problem_.preconditioner(at_, sides_.moving());
    ConjugateGradient solver(hessian, preconditioner, at_.gradient, problem_.flattest());
    while (solver.remaining() > kSolved && solver.iterations() < kMostIterations &&
           solver.advance()) {
    }
    step_ = solver.step();
    return solver.remaining() <= kSolved;
  }

  // Calls visit(higher, lower) on pairs of rows, whose order implies that of all others.
  template <class Visit>
  void for_pairs(const Visit &visit) {
    problem_.context().for_each(sets_.rows(), [&](Index i) {
      const Index cohort = sets_.cohorts()[i];
      if (cohort + 1 == sets_.cohort_count()) return;
      const Index time = cohort / 2;
      const Index leader = *sets_.events(time).begin();
      if (i == leader) {
        if (!sets_.times()[time].latest) visit(leader, *sets_.events(time - 1).begin());
        return;
      }
      visit(leader, i);
      if (cohort % 2 == 1) visit(i, leader);
    });
  }

  // The common case, as a level of a factor that has no event.
  Vector monotone_columns() {
    problem_.context().spend_passes(1);
    Vector difference(problem_.cols(), 0);
    Mask may_rise = sides_.open();
    Mask may_fall = may_rise;
    const auto note = [&](Index j, double /*value*/) {
      if (difference[j] < 0) may_rise[j] = 0;
      if (difference[j] > 0) may_fall[j] = 0;
      difference[j] = 0;
    };
    for_pairs([&](Index higher, Index lower) {
      const RowEntries high = problem_.passes().row(higher);
      const RowEntries low = problem_.passes().row(lower);
      high.for_nonzeros([&](Index j, double value) { difference[j] = value; });
      low.for_nonzeros([&](Index j, double value) { difference[j] -= value; });
      high.for_nonzeros(note);
      low.for_nonzeros(note);
    });
    Vector direction(problem_.dimension());
    for (Index j = 0; j < length(direction); ++j) direction[j] = may_rise[j] - may_fall[j];
    sides_.keep_to_open(direction);
    return direction;
  }

  std::optional<Vector> solve_programme() {
    const Buffer<Index> columns = masked_columns(sides_.open(), 1);
    const Index width = length(columns);
    if (width == 0) return Vector();
    Index pairs = 0;
    for_pairs([&](Index /*higher*/, Index /*lower*/) { ++pairs; });
    if (!cone_is_affordable(problem_.context(), static_cast<double>(pairs + width) * width))
      return std::nullopt;
    problem_.context().spend_passes(1);
    Buffer<Index> places(problem_.cols(), -1);
    for (Index s = 0; s < width; ++s) places[columns[s]] = s;
    Vector differences(pairs * width, 0);
    double *row = differences.data();
    const auto add = [&](Index i, double sign) {
      problem_.passes().row(i).for_nonzeros([&](Index j, double value) {
        if (places[j] >= 0) row[places[j]] += sign * value;
      });
    };
    for_pairs([&](Index higher, Index lower) {
      add(higher, 1);
      add(lower, -1);
      row += width;
    });
    Vector limits;
    for (Index s = 0; s < width; ++s) {
      if (sides_.only_side(columns[s]) == 0) continue;
      limits.resize(limits.size() + width, 0);
      limits[length(limits) - width + s] = sides_.only_side(columns[s]);
    }
    std::optional<Vector> shares =
        find_cone_direction(problem_.context(), std::move(differences), limits, width);
    if (!shares || shares->empty()) return shares;
    Vector direction(problem_.dimension(), 0);
    for (Index s = 0; s < width; ++s) direction[columns[s]] = (*shares)[s];
    sides_.keep_to_open(direction);  // from which it strays only by rounding
    return direction;
  }

  // Too large for the programme. If there is such a direction, Newton's step tends to one.
  bool step_is_monotone() {
    constexpr double kStray = 1e-6;  // of the largest gain
    problem_.context().spend_passes(0.5);
    Vector moves;
    problem_.find_margin_change(step_, moves);
    std::array<double, 2> peaks = {0, 0};  // gained, and lost
    for_pairs([&](Index higher, Index lower) {
      const double gain = moves[higher] - moves[lower];
      peaks = {std::max(peaks[0], gain), std::max(peaks[1], -gain)};
    });
    return peaks[0] > 0 && peaks[1] <= kStray * peaks[0];
  }

  LinearProblem &problem_;
  const RiskSets &sets_;
  const Snapshot &at_;
  OpenSides sides_;
  Vector step_;
};

}  // namespace

std::optional<Vector> find_monotone_direction(LinearProblem &problem, const Snapshot &at) {
  return MonotoneSearch(problem, at).run();
}

}  // namespace vrs
