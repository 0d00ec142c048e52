// The engine for wide data with a ridge: stochastic dual coordinate ascent.
//
// Model:  the dual of the objective itself or, since a callback cannot be asked row by row, that of
//         Newton's model of it.
// Step:   the exact maximum over one row's dual numbers, row after row in a random order
//         (DualSweeps). Slow sweeps are extrapolated (Momentum).
// Source: Shalev-Shwartz and Zhang (2013); for the softmax, Yu, Huang and Lin (2011).
#include "algebra/vectors.hpp"
#include "methods/driver/engine.hpp"
#include "methods/newton_loop/newton_loop.hpp"
#include "methods/sdca/dual_sweeps.hpp"
#include "methods/sdca/momentum.hpp"

namespace vrs {
namespace {

// Between snapshots. A fit that is stopped returns a snapshot, so large data gets them more often.
constexpr int kMostSweeps = 16;
constexpr int kMostSweepsOfLargeData = 5;
constexpr double kLargeData = 2e7;  // entries

double sdca_bytes(const Profile &profile) {
  const double outputs = DualSweeps::widest(profile.shape.outputs);
  const double vectors = profile.has(kLossCallback) ? 3 : 1;
  return 8 * (10 * profile.own_rows + profile.shape.cols +
              vectors * outputs * (4 * profile.own_rows + 2 * profile.shape.cols));
}

// A sweep's time in passes. Each row waits for its own step, whose latency nothing hides.
double sweep_cost(const Shape &shape) {
  constexpr double kStepLatency = 40;
  constexpr double kStepAnOutput = 8;
  return 1 + shape.rows * (kStepLatency + kStepAnOutput * shape.outputs) / Costs(shape).pass;
}

// With momentum the sweeps grow as the root of the stiffness, but only as far as the rows are
// forced to overlap, which they are once they outnumber the columns (news20, insteval, embeddings).
Forecast sdca_forecast(const Profile &profile) {
  constexpr double kFewestSweeps = 12;
  constexpr double kSweepsARoot = 14;
  // Beyond this the stiffness at the start says little, since a classifier's curvature falls as it
  // learns. A few sweeps show the true rate (news20-counts). It falls less, the more rows there are
  // for each column to fit, unless they are texts: most words then meet few of them.
  constexpr double kStiffest = 20;
  const Shape &shape = profile.shape;
  const double tallness = square(shape.rows / shape.cols);
  const double crowding = std::min(1.0, tallness);
  const double stiffness =
      std::min(profile.stiffness, kStiffest * (shape.ragged_rows() ? 1 : std::max(1.0, tallness)));
  // Unpenalised columns share one proximal term, so each moves the slower, the more there are.
  const double sweeps =
      kFewestSweeps + kSweepsARoot * std::sqrt(stiffness * crowding + profile.free_columns);
  return {sweep_cost(shape) * sweeps, false, kInfinity, sweep_cost(shape)};
}

class Sdca : public NewtonLoop {
 public:
  Sdca(LinearProblem &problem, Index seed)
      : problem_(problem),
        memory_(problem.context(), sdca_bytes(profile_of(problem)), "the table of method sdca"),
        sweeps_(problem, seed) {}

  [[nodiscard]] const char *name() const override { return kSdca.name; }
  [[nodiscard]] int patience() const override { return 10; }
  void restart(const Snapshot & /*start*/) override { started_ = false; }
  const Vector *duals(const Snapshot & /*at*/, double /*target*/) override {
    return started_ ? &sweeps_.duals() : nullptr;
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override {
    if (!started_) {
      sweeps_.start(current);
      model_sweeps_ = 1;
      momentum_ = {};
      started_ = true;
    }
    const Index visits_before = sweeps_.visits();
    slow_ = false;
    goal_ = goal;
    tries_ = 0;
    const bool moved =
        problem_.loss().custom() ? take_step(current, next) > 0 : ascend(current, next);
    if (!moved) return {Outcome::kStuck};
    return {slow_ ? Outcome::kSlow : Outcome::kMoved, sweeps_.visits() - visits_before, 0, 0};
  }

 private:
  bool ascend(const Snapshot &current, Snapshot &next) {
    sweep_towards(current, goal_,
                  problem_.shape().entries > kLargeData ? kMostSweepsOfLargeData : kMostSweeps);
    sweeps_.write_point(next.x);
    problem_.evaluate(next);
    return std::isfinite(next.objective);
  }

  // Each model is more exact than the last, and so gets more sweeps.
  void minimise_model(const Snapshot &at) override {
    constexpr double kSweepGrowth = 1.2;
    if (tries_ == 0) sweeps_.use_parabolas(at, damping_.hessian(problem_, at).bound());
    sweep_towards(at, goal_, static_cast<int>(model_sweeps_));
    model_sweeps_ = std::min<double>(kSweepGrowth * model_sweeps_, kMostSweeps);
    sweeps_.write_point(direction_);
    add_scaled(-1, at.x, direction_);
  }

  double search(const Snapshot &from, Snapshot &to) override {
    return search_line(problem_, from, direction_, false, to);
  }

  bool sharpen() override {
    constexpr int kMostTries = 3;
    return ++tries_ < kMostTries;
  }

  void sweep_towards(const Snapshot &current, Goal goal, int most_sweeps) {
    constexpr double kPassesToGoOn = 3;  // the hot rows, a sweep and the snapshot
    // Of the allowance. Early rates are noisy, and the dearer the successor, the dearer a mistake.
    constexpr double kLeastTrial = 0.1;
    // The objective falls as the sweeps go on, and the target with it. At the optimum it is seldom
    // more than this many times the ridge.
    constexpr double kObjectiveOverRidge = 3;
    for (int done = 1;; ++done) {
      const double earlier = sweeps_.gap();
      // A new parabola changes what the dual numbers mean, so models get no momentum.
      if (momentum_.share() > 0 && !problem_.loss().custom())
        sweeps_.extrapolate(momentum_.share());
      sweeps_.sweep();
      momentum_.observe(problem_.context().passes(), sweeps_.gap());
      if (!(sweeps_.gap() < kInfinity)) return;
      // Shares are seen before each row's step, so they lag about half a sweep behind.
      const double expected =
          sweeps_.provable_gap() * std::sqrt(std::fmin(sweeps_.gap() / earlier, 1));
      slow_ = momentum_.passes_spent() >= kLeastTrial * goal.allowance &&
              momentum_.passes_to_gain(expected / goal.target) > goal.allowance;
      if (slow_ || done >= most_sweeps || problem_.context().passes_left() < kPassesToGoOn) return;
      if (earlier < kInfinity && expected <= goal.target &&
          expected * std::abs(current.objective) <=
              goal.target * kObjectiveOverRidge * sweeps_.ridge())
        return;
      sweeps_.revisit_hot_rows();
    }
  }

  LinearProblem &problem_;
  Reservation memory_;
  DualSweeps sweeps_;
  Goal goal_{};
  int tries_ = 0;
  Vector direction_;
  Momentum momentum_;
  double model_sweeps_ = 1;
  bool started_ = false;
  bool slow_ = false;
};

std::unique_ptr<Method> make_sdca(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<Sdca>(*problem.linear(), settings.seed);
}

}  // namespace

const Engine kSdca = {
    "sdca", kLossCallback | kOutputs, no_obstacle, sdca_bytes, sdca_forecast, make_sdca, true, ""};

}  // namespace vrs
