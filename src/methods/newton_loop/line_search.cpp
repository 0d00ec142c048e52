#include "methods/newton_loop/line_search.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

constexpr int kMostTrials = 50;

// The minimum of the parabola through what is known, kept from creeping. A far steeper rise than
// that is an exponential's, of which a parabola says nothing.
double shorter_step(double step, double slope, double rise) {
  constexpr double kSteepest = 1e-3;
  constexpr double kRetreat = 0.02;
  const double parabola = -slope * step / (2 * (rise - slope * step));
  return step * (parabola > kSteepest ? std::clamp(parabola, 0.1, 0.5) : kRetreat);
}

struct Probe {
  double step;
  double rise;
  double slope;
  double curvature;
};

// Two probes that have the minimum between them, once the second is found.
class Bracket {
 public:
  explicit Bracket(double slope) : low_{0, 0, slope, 0} {}

  void take(const Probe &probe, bool good) { (good && probe.slope < 0 ? low_ : high_) = probe; }
  [[nodiscard]] double width() const { return high_.step - low_.step; }

  // Newton's step from the last probe, where the bracket allows it.
  [[nodiscard]] double next(const Probe &last, bool good, bool has_flats) const {
    constexpr double kTailStretch = 1.3;  // Newton's step falls short on a tail that flattens
    constexpr double kLongestLeap = 4;
    const double newton = -last.slope / last.curvature;
    if (high_.step == kInfinity)
      return std::fmin(last.step + kTailStretch * newton, kLongestLeap * last.step);
    const double step = last.step + newton;
    if (low_.step == 0 && !good && !has_flats) {
      const bool moderate = step > 0.02 * last.step && step < 0.6 * last.step;
      return moderate ? step : shorter_step(last.step, low_.slope, last.rise);
    }
    // Down an exponential's wall Newton's steps only creep.
    const bool creeping = !good && !has_flats && step > low_.step + 0.6 * width();
    if (inside(step) && !creeping) return step;
    // Between straight pieces, the two tangents meet at the corner.
    const double corner =
        low_.step + (high_.rise - low_.rise - high_.slope * width()) / (low_.slope - high_.slope);
    if (has_flats && inside(corner)) return corner;
    return low_.step == 0 && !good ? shorter_step(last.step, low_.slope, last.rise)
                                   : low_.step + width() / 2;
  }

 private:
  [[nodiscard]] bool inside(double step) const { return step > low_.step && step < high_.step; }

  Probe low_;
  Probe high_{kInfinity, kInfinity, kInfinity, 0};
};

// Takes the line's margins from a search to a whole snapshot.
void complete(LinearProblem &problem, const Snapshot &current, const Vector &move, double share,
              Snapshot &next) {
  if (share != 1) combine(current.x, share, move, next.x);
  if (problem.precise()) return problem.evaluate(next);
  next.travel = current.travel;
  next.travel.resize(move.size(), 0);
  for (Index j = 0; j < length(move); ++j) next.travel[j] += share * std::abs(move[j]);
  next.precise = false;
  problem.find_gradient(next);
}

}  // namespace

double search_margins(LinearProblem &problem, const MarginLine &line, bool exact, Snapshot &trial) {
  // A search ends once the slope has fallen to this share, or the bracket to this share of the
  // step: on a parabola either leaves under a hundredth of the gain. A loss with flats must also
  // come to rest on the curved part of some row, which the next step's model needs, however narrow
  // that is.
  constexpr double kLevelSlope = 0.05;
  const bool has_flats = problem.loss().has_flats() && !problem.loss().custom();
  const double narrow = has_flats ? 1e-9 : 0.02;
  const int patient_trials = has_flats ? 30 : 8;

  const Snapshot &start = line.start;
  Bracket bracket(line.slope);
  double step = 1;
  for (int trials = 0; trials < kMostTrials; ++trials) {
    const auto [loss, room, loss_slope, curvature] =
        problem.evaluate_on_line(start.margins, line.change, step, trial);
    const PenaltyOnLine penalty = line.penalty(step);
    const Probe probe{step, (loss - start.loss) + penalty.change, loss_slope + penalty.slope,
                      curvature + penalty.curvature};
    trial.loss = loss;
    trial.room = room;
    trial.objective = start.objective + probe.rise;

    const bool good = std::isfinite(probe.rise) &&
                      gains_enough(start.objective, probe.rise, step, line.slope, probe.slope);
    const bool level =
        std::abs(probe.slope) <= -kLevelSlope * line.slope || bracket.width() <= narrow * step;
    if (good && step == line.longest && probe.slope < 0) return step;
    if (good && (level || (trials == 0 && !exact) || trials >= patient_trials)) return step;
    bracket.take(probe, good);
    step = std::min(bracket.next(probe, good, has_flats), line.longest);
  }
  return 0;
}

double search_line(Problem &problem, const Snapshot &current, const Vector &direction, bool exact,
                   Snapshot &next) {
  // A difference of margins has too few digits for a move that promises less of the objective.
  constexpr double kLeastSearchedGain = 1e-13;
  constexpr int kTrialsInNoise = 4;
  constexpr double kStillSteep = 0.9;  // of the first slope
  const Penalty &penalty = problem.penalty();
  const Vector &x = current.x;
  LinearProblem *linear = problem.linear();
  Vector move;  // as rounded, so that a move too small to make shows as no descent
  double step = 1;
  for (int trial = 1; trial <= kMostTrials; ++trial) {
    combine(x, step, direction, next.x);
    combine(next.x, -1, x, move);
    const double slope = dot(current.gradient, move) + penalty.terms_change(x, move);
    if (!(slope < 0 && slope > -kInfinity)) return 0;

    Vector change;
    // Precise margins cannot be carried along a line, so then the whole step is always tried first.
    if (linear == nullptr || !exact || linear->precise()) {
      problem.evaluate(next);
      const double rise = next.objective - current.objective;
      const double end_slope = slope + dot(next.gradient, move) - dot(current.gradient, move);
      const bool good =
          std::isfinite(rise) && gains_enough(current.objective, rise, 1, slope, end_slope);
      const bool searchable =
          linear != nullptr && -slope >= kLeastSearchedGain * std::abs(current.objective);
      // Where a loss is straight, the model's curvature is invented, and its steps would creep.
      const bool straight = good && linear != nullptr && linear->loss().has_flats() &&
                            !linear->loss().custom() && end_slope < kStillSteep * slope;
      if (good && !straight && !(exact && searchable && !linear->loss().quadratic())) return step;
      if (searchable) {
        combine(next.margins, -1, current.margins, change);
      } else if (straight) {
        problem.context().spend_passes(0.5);
        linear->find_margin_change(move, change);
      } else {
        if (linear != nullptr && trial == kTrialsInNoise) return 0;
        step *= shorter_step(1, slope, rise);
        continue;
      }
    } else {
      problem.context().spend_passes(1);
      linear->find_margin_change(move, change);
    }
    const MarginLine line{current, change, slope,
                          [&](double at) { return penalty.on_line(x, move, at); },
                          penalty.longest_step(x, move)};
    const double share = search_margins(*linear, line, true, next);
    if (share == 0) return 0;
    complete(*linear, current, move, share, next);
    return std::isfinite(next.objective) ? share * step : 0;
  }
  return 0;
}

}  // namespace vrs
