#include "certificate/existence.hpp"

#include "algebra/vectors.hpp"
#include "certificate/cone.hpp"
#include "certificate/monotone_likelihood.hpp"
#include "certificate/open_sides.hpp"
#include "certificate/row_duals.hpp"
#include "curvature/split/exact_hessian.hpp"

namespace vrs {
namespace {

// A separating direction; empty if there is none; nothing if that is not known.
using Finding = std::optional<Vector>;

class SeparationSearch {
 public:
  SeparationSearch(LinearProblem &problem, const Snapshot &at)
      : problem_(problem),
        collective_(problem.context().collective()),
        at_(at),
        rows_(problem, at),
        sides_(problem, at) {}

  Finding run() {
    if (Vector direction = free_part_of_point(); fits_every_row() && separates(direction, 0))
      return direction;
    // A margin with less of the mean curvature could be lost in the rounding of the others' sums.
    constexpr double kNegligibleRoom = 1e-9;
    const double least = kNegligibleRoom * collective_.sum(sum_of(at_.second));
    const Index outputs = problem_.outputs();
    bool in_doubt = rows_.settle([&](Index i, double /*side*/) {
      return at_.second[i] < least * problem_.weight(i / outputs);
    });
    if (Vector direction; in_doubt && find_separating_column(direction)) return direction;

    constexpr int kMostRounds = 20;  // two or three are the rule; the last settles all that it can
    for (int round = 0; round <= kMostRounds; ++round) {
      const ExactFactor *factor =
          exact_hessian(problem_).at(rows_.hessian(), sides_.moving(), kStaleness);
      if (factor == nullptr) return search_by_iteration();
      if (factor->ill_conditioned) problem_.use_precise_passes();
      if (problem_.precise() && !at_.precise) return std::nullopt;
      if (!settle_lost_signs(*factor, round + 1 == kMostRounds)) return search_nulls(factor->nulls);
      if (Vector direction; !std::exchange(in_doubt, true) && find_separating_column(direction))
        return direction;
    }
    return std::nullopt;
  }

 private:
  // It errs Newton's step by as much, and the reach leaves each sign a factor of 2 to spare.
  static constexpr double kStaleness = 1e-3;

  [[nodiscard]] Vector free_part_of_point() const {
    Vector part = at_.x;
    sides_.keep_to_open(part);
    return part;
  }

  // A row on the wrong side has a loss of at least log 2.
  [[nodiscard]] bool fits_every_row() const {
    const Responses &responses = problem_.responses();
    return at_.loss < responses.smallest_weight / responses.total_weight;
  }

  // `slack` is the share of the longest move that a margin may go astray.
  bool separates(const Vector &direction, double slack) {
    problem_.context().spend_passes(0.5);
    Vector moves;
    Vector low;
    problem_.passes().multiply_precisely(direction, nullptr, moves, low);
    // Coupled margins are measured from those that have no flat side.
    Vector sides(moves.size());
    Vector anchors(moves.size());
    for (Index i = 0; i < length(moves); ++i) {
      sides[i] = rows_.flat_side(i);
      anchors[i] = sides[i] == 0 ? problem_.weight(i / problem_.outputs()) : 0;
    }
    problem_.curvature(at_, &anchors)->find_worst_stretches(moves);
    std::array<double, 2> peaks = {0, 0};  // gained, and lost
    for (Index i = 0; i < length(moves); ++i) {
      const double gain = anchors[i] > 0 ? -std::abs(moves[i]) : sides[i] * moves[i];
      peaks = {std::max(peaks[0], gain), std::max(peaks[1], -gain)};
    }
    collective_.max(peaks.data(), peaks.size());
    return peaks[0] > 0 && peaks[1] <= slack * peaks[0];
  }

  // The common case, as a level of a factor whose rows all have one label. It needs no arithmetic.
  bool find_separating_column(Vector &direction) {
    problem_.context().spend_passes(1);
    const Index outputs = problem_.outputs();
    Vector barred(2 * problem_.dimension(),
                  0);  // of each coordinate: from rising, and from falling
    Vector sides(outputs);
    problem_.passes().for_rows([&](Index i, const RowEntries &row) {
      if (problem_.weight(i) == 0) return;
      for (Index k = 0; k < outputs; ++k) sides[k] = rows_.flat_side(i * outputs + k);
      // Raising a row's own class is lowering all the others.
      if (problem_.loss().coupled()) std::replace(sides.begin(), sides.end(), 0.0, 1.0);
      const auto note = [&](Index j, double value) {
        for (Index k = 0; k < outputs; ++k) {
          if (!(sides[k] * value > 0)) barred[2 * (j * outputs + k)] = 1;
          if (!(sides[k] * value < 0)) barred[2 * (j * outputs + k) + 1] = 1;
        }
      };
      row.for_nonzeros(note);
      note(problem_.cols(), 1);
    });
    collective_.max(barred.data(), length(barred));
    direction.resize(problem_.dimension());
    for (Index j = 0; j < length(direction); ++j) direction[j] = barred[2 * j + 1] - barred[2 * j];
    sides_.keep_to_open(direction);
    return largest_magnitude(direction) > 0;
  }

  // False if Newton's step leaves every dual number at least half of itself.
  bool settle_lost_signs(const ExactFactor &factor, bool settle_all) {
    Vector step;
    factor.inverse()(rows_.gradient(), step);
    scale(step, -1);
    if (sides_.release(rows_, step)) return true;
    if (rows_.surely_within_reach(std::abs(dot(rows_.gradient(), step)))) return false;
    const Vector stretches = rows_.stretches(step);
    const double reach = problem_.loss().reach();
    return rows_.settle(
        [&](Index i, double side) { return settle_all || !(side * stretches[i] <= reach); });
  }

  Finding search_nulls(const std::vector<NullDirection> &nulls) {
    const Vector &sides = rows_.settled_sides();
    const Index width = length(nulls);
    const double settled =
        collective_.sum(sum_over(length(sides), [&](Index i) { return std::abs(sides[i]); }));
    if (width == 0 || settled == 0) return Vector();
    const double entries = (settled + static_cast<double>(problem_.dimension())) * width;
    if (!cone_is_affordable(problem_.context(), entries)) return std::nullopt;

    Finding shares =
        find_cone_direction(problem_.context(), gains_along(nulls), limits_along(nulls), width);
    if (!shares || shares->empty()) return shares;
    Vector direction(problem_.dimension(), 0);
    for (Index m = 0; m < width; ++m) nulls[m].direction.add_to((*shares)[m], direction);
    sides_.keep_to_open(direction);  // from which it strays only by rounding
    return direction;
  }

  // For each coordinate that has one open side, how far each null direction takes it that way.
  [[nodiscard]] Vector limits_along(const std::vector<NullDirection> &nulls) const {
    const Index width = length(nulls);
    Buffer<Index> starts(problem_.dimension(), -1);
    Vector limits;
    for (Index m = 0; m < width; ++m) {
      const auto &[coordinates, weights] = nulls[m].direction;
      for (Index e = 0; e < length(weights); ++e) {
        const Index j = coordinates[e];
        if (sides_.only_side(j) == 0) continue;
        if (starts[j] < 0) {
          starts[j] = length(limits);
          limits.resize(starts[j] + width, 0);
        }
        limits[starts[j] + m] = sides_.only_side(j) * weights[e];
      }
    }
    return limits;
  }

  // For each settled margin, how far each null direction takes it to its flat side.
  Vector gains_along(const std::vector<NullDirection> &nulls) {
    constexpr double kDirectionNoise = 1e-11;  // of its terms; see PivotResolver
    const Index width = length(nulls);
    const Index outputs = problem_.outputs();
    const Vector &sizes = problem_.columns().sizes();
    Vector directions(problem_.dimension() * width, 0);
    Vector noise(width, 0);
    for (Index m = 0; m < width; ++m) {
      const auto &[coordinates, weights] = nulls[m].direction;
      for (Index e = 0; e < length(weights); ++e) {
        directions[coordinates[e] * width + m] = weights[e];
        noise[m] += kDirectionNoise * std::abs(weights[e]) * sizes[coordinates[e] / outputs];
      }
    }
    problem_.context().spend_passes(1);
    Vector gains;
    Vector moves;
    Vector stretches(outputs);
    problem_.passes().for_rows([&](Index i, const RowEntries &row) {
      const double *sides = &rows_.settled_sides()[i * outputs];
      const Index count = outputs - std::count(sides, sides + outputs, 0.0);
      if (count == 0) return;
      const Index run = outputs * width;
      moves.assign(directions.end() - run, directions.end());
      row.for_nonzeros([&](Index j, double value) {
        problem_.kernels().add_scaled(value, &directions[j * run], moves.data(), run);
      });
      const Index start = length(gains);
      gains.resize(start + count * width);
      for (Index m = 0; m < width; ++m) {
        for (Index k = 0; k < outputs; ++k) stretches[k] = moves[k * width + m];
        rows_.hessian().stretch({i, i + 1}, stretches.data());
        for (Index k = 0, at = start + m; k < outputs; ++k) {
          if (sides[k] == 0) continue;
          gains[at] = std::abs(stretches[k]) > noise[m] ? sides[k] * stretches[k] : 0;
          at += width;
        }
      }
    });
    return gains;
  }

  // Too wide for a factor. Newton's step either keeps every sign, or tends to a separating
  // direction.
  Finding search_by_iteration() {
    constexpr double kSolved = 1e-14;  // of the squared residual
    constexpr double kStray = 1e-6;
    constexpr Index kMostIterations = 1000;
    if (Vector direction; !rows_.any_settled() && find_separating_column(direction))
      return direction;
    const Operator hessian = problem_.hessian(at_);
    const Operator preconditioner = problem_.preconditioner(at_, sides_.moving());
    ConjugateGradient solver(hessian, preconditioner, at_.gradient, problem_.flattest());
    while (solver.remaining() > kSolved && solver.iterations() < kMostIterations &&
           solver.advance()) {
    }
    const RowDuals slopes(problem_, at_);
    if (sides_.release(slopes, solver.step())) return search_by_iteration();
    const Vector stretches = slopes.stretches(solver.step());
    double longest = 0;
    for (Index i = 0; i < length(stretches); ++i)
      longest = std::max(longest, rows_.flat_side(i) * stretches[i]);
    if (collective_.max(longest) <= problem_.loss().reach()) return Vector();
    Vector direction = solver.step();
    sides_.keep_to_open(direction);
    return separates(direction, kStray) ? Finding(direction) : std::nullopt;
  }

  LinearProblem &problem_;
  Collective &collective_;
  const Snapshot &at_;
  RowDuals rows_;
  OpenSides sides_;
};

// An intercept alone separates if all rows have the same flat side. Every class has a row.
bool intercept_separates(LinearProblem &problem) {
  if (!problem.has_intercept() || problem.loss().coupled()) return false;
  std::array<double, 2> peaks = {-1, -1};  // of the sides, and of their negatives
  for (Index i = 0; i < problem.rows() && (peaks[0] < 0 || peaks[1] < 0); ++i) {
    if (problem.weight(i) == 0) continue;
    const double side = problem.loss().kernels()->flat_side(0, problem.responses().targets[i], 0);
    peaks = {std::max(peaks[0], side), std::max(peaks[1], -side)};
  }
  problem.context().collective().max(peaks.data(), peaks.size());
  return peaks[0] < 0 || peaks[1] < 0;
}

}  // namespace

void Existence::prepare(LinearProblem &problem) {
  const Index free_count = problem.penalty().free_count();
  if (!problem.loss().can_separate() || std::exchange(free_count_, free_count) == free_count)
    return;
  answer_ = free_count > 0 || intercept_separates(problem) ? Answer::kOpen : Answer::kMinimum;
}

void Existence::decide(LinearProblem &problem, const Snapshot &at) {
  constexpr double kNamedShare = 1e-6;  // of the direction's largest term; less is noise
  if (answer_ != Answer::kOpen) return;
  const Finding direction = problem.loss().spans_rows() ? find_monotone_direction(problem, at)
                                                        : SeparationSearch(problem, at).run();
  if (!direction) return;
  Vector terms(direction->empty() ? 0 : problem.cols() + 1, 0);
  for (Index j = 0; j < length(*direction); ++j) {
    const Index column = j / problem.outputs();
    terms[column] += std::abs((*direction)[j]) * problem.columns().sizes()[column];
  }
  const double least = kNamedShare * largest_magnitude(terms);
  columns_.clear();
  for (Index j = 0; j + 1 < length(terms); ++j) {
    if (terms[j] > least) columns_.push_back(j);
  }
  answer_ = direction->empty() ? Answer::kMinimum : Answer::kNoMinimum;
  direction_ = *direction;
}

Buffer<Index> Existence::separated_rows(LinearProblem &problem) const {
  constexpr double kClearMove = 1e-4;  // of the longest, and far above what a direction may stray
  if (problem.outputs() > 1) return {};
  Vector moves;
  Vector low;
  problem.passes().multiply_precisely(direction_, nullptr, moves, low);
  const std::optional<RiskSets> &sets = problem.responses().risk_sets;
  const double common = sets ? moves[*sets->events(0).begin()] : 0;
  for (Index i = 0; i < problem.rows(); ++i)
    moves[i] = problem.weight(i) > 0 ? moves[i] - common : 0;
  const double least = kClearMove * problem.context().collective().max(largest_magnitude(moves));
  Buffer<Index> rows;
  for (Index i = 0; i < problem.rows(); ++i) {
    if (!(std::abs(moves[i]) > least)) continue;
    if (sets && sets->cohorts()[i] % 2 == 1) return {};
    rows.push_back(i);
  }
  return rows;
}

}  // namespace vrs
