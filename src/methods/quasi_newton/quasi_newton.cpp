// The default for a caller's finite sum: L-BFGS, whose first matrix comes from samples of the
// terms.
//
// Model: F(x + d) = F + g.d + d.Bd / 2, plus the penalty's terms. B is the BFGS update, by the
// secant pairs of the snapshots, of a SampledMetric.
// Step: to the model's minimum, with a search along the line. Where the terms are many, a
// ReducedLoop replaces the metric's inverse by that of the Hessian itself, and the first steps, the
// lead-in, minimise the mean of a subsample. Source: Nocedal (1980); sampled first matrices as in
// Byrd, Chin, Neveitt and Nocedal (2011). docs/internals/quasi-newton.md has the mathematics.
#include "algebra/vectors.hpp"
#include "methods/driver/engine.hpp"
#include "methods/newton_loop/newton_loop.hpp"
#include "sums/proximal_step.hpp"
#include "sums/reduced_loop.hpp"
#include "sums/sampled_gap.hpp"
#include "sums/sampling_policy.hpp"
#include "sums/wolfe_search.hpp"

namespace vrs {
namespace {

double quasi_newton_bytes_with(const Profile &profile, bool whole) {
  constexpr Index kOwnVectors = 14;  // the step, the searches and the lead-in
  const Index vectors = kOwnVectors + 2 * (kMostPairs + 1) +
                        (profile.has(kKinks) ? kProximalVectors : ReducedLoop::kVectors);
  return 8 * static_cast<double>(vectors) * profile.shape.cols +
         SampledMetric::bytes_for(static_cast<Index>(profile.shape.cols), whole);
}

bool takes_whole_metric(const Profile &profile) {
  return profile.shape.cols <= SampledHessian::kWidestWhole &&
         quasi_newton_bytes_with(profile, true) <= profile.memory;
}

double quasi_newton_bytes(const Profile &profile) {
  return quasi_newton_bytes_with(profile, takes_whole_metric(profile));
}

class QuasiNewton : public NewtonLoop {
 public:
  QuasiNewton(SumProblem &problem, const MethodSettings &settings)
      : problem_(problem),
        metric_(problem, takes_whole_metric(profile_of(problem))),
        memory_(problem.context(), quasi_newton_bytes(profile_of(problem)), "method quasi_newton"),
        policy_(problem, metric_),
        random_(settings.seed),
        loop_(problem, metric_, settings.batch_size, random_.next()),
        population_(problem.terms()) {}

  [[nodiscard]] const char *name() const override { return kQuasiNewton.name; }
  [[nodiscard]] int patience() const override { return 10; }

  // What sampled_gap() would find with a sample like the metric's, and a margin for its noise.
  [[nodiscard]] double expected_gap() const override {
    constexpr double kMargin = 2;
    if (!metric_.whole() || metric_.empty()) return kNaN;
    const double unsampled = static_cast<double>(problem_.terms()) / metric_.terms();
    return kMargin * decrement_ * std::min(unsampled, kSampleDistrust);
  }

  Operator metric() override {
    if (metric_.empty()) return nullptr;
    return [this](const Vector &in, Vector &out) { solve_model(out = in); };
  }

  void restart(const Snapshot &start) override {
    pairs_.forget();
    policy_.restart(start);
    started_ = false;
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override {
    target_ = goal.target;
    if (!std::exchange(started_, true) && lead_in(current, next)) return {Outcome::kMoved, 1, 1, 0};
    if (expected_gap() <= target_) policy_.take_all_terms();
    return iterate(current, next);
  }

 private:
  struct Stage {
    Snapshot at;
    Vector safe;    // the last point from which a step gained more than the sampling error
    double passes;  // when that was found
  };

  InnerLoop iterate(const Snapshot &from, Snapshot &to) {
    const double length = take_step(from, to);
    if (length == 0) return {Outcome::kStuck};
    learn(from, to, length);
    return {Outcome::kMoved, std::max<Index>(loop_steps_, 1), length,
            static_cast<double>(loop_steps_)};
  }

  // Unless the metric is sampled again, learn() has already found the plain step.
  void minimise_model(const Snapshot &at) override {
    fresh_ = policy_.due();
    if (fresh_) sample_metric(at, policy_.gradients(at, population_, decrement_));
    if (fresh_ && overreach(at) > 1 && metric_.whole() &&
        metric_.terms() < static_cast<double>(population_))
      sample_metric(at, SamplingPolicy::most_gradients(population_));
    loop_steps_ = refine_step(at);
  }

  double search(const Snapshot &from, Snapshot &to) override {
    const double guess = guess_length(from);
    return guess * search_wolfe(problem_, population_, from, step_, to);
  }

  // Falls back on a fresh metric alone, with no pairs and no inner loop.
  bool sharpen() override {
    if (fresh_ && loop_steps_ == 0 && pairs_.all().empty()) return false;
    pairs_.forget();
    policy_.expire();
    local_ = false;
    return true;
  }

  // Minimises the mean of a few terms, then of more, each down to its sampling error.
  // False if the terms are too few for that, or it did not lower the objective.
  bool lead_in(const Snapshot &start, Snapshot &next) {
    // Fewer terms a coordinate are too often separable. The last stage is a share of all terms, and
    // the first at most a larger one.
    constexpr Index kTermsForCoordinate = 16;
    constexpr Index kLeastTerms = 64;
    constexpr Index kLastShare = 16;
    constexpr Index kFirstShare = 6;
    constexpr Index kGrowth = 8;
    const Index terms = problem_.terms();
    const Index first = std::max(kTermsForCoordinate * problem_.dimension(), kLeastTerms);
    if (!metric_.whole() || first > terms / kFirstShare) return false;
    Stage stage{start, start.x, problem_.context().passes()};
    stage.at.objective = kInfinity;
    for (Index count = first;; count = std::min(kGrowth * count, terms / kLastShare)) {
      widen(stage, count);
      settle(stage, start, next);
      if (2 * count > terms / kLastShare) break;
    }
    widen(stage, terms);
    std::swap(stage.at, next);
    return next.objective < start.objective;
  }

  // Moves the stage to more terms. A subsample can lack a minimum, as when it holds none of the
  // rare events. Its fit then diverges, and more terms show a far higher objective. The stage goes
  // back to its safe point.
  void widen(Stage &stage, Index population) {
    const double fitted = stage.at.objective;
    population_ = population;
    decrement_ = kInfinity;
    policy_.expire();
    problem_.evaluate_among(population, stage.at);
    if (stage.at.objective <= fitted + std::abs(fitted)) return;
    stage.at.x = stage.safe;
    problem_.evaluate_among(population, stage.at);
    policy_.restart(stage.at);
    policy_.enlarge();
    misjudged_ = true;
  }

  // The minimum of m terms is about dispersion * d / (2 m) above that of all of them.
  void settle(Stage &stage, const Snapshot &start, Snapshot &spare) {
    constexpr int kMostSteps = 30;
    constexpr double kShareOfNoise = 0.3;
    constexpr double kMostPassesAtRisk = 0.7;  // since the safe point
    const Context &context = problem_.context();
    const double noise = kShareOfNoise * static_cast<double>(problem_.dimension()) /
                         static_cast<double>(population_);
    Snapshot &at = stage.at;
    for (int k = 0; k < kMostSteps && std::isfinite(at.objective); ++k) {
      if (iterate(at, spare).outcome == Outcome::kStuck) return;
      std::swap(at, spare);
      const double fall = spare.objective - at.objective;
      if (fall > noise * std::abs(start.objective)) {
        stage.safe = spare.x;
        stage.passes = context.passes();
      }
      const double scale = policy_.bending_scale(at);
      if (fall <= scale / 2 && decrement_ <= noise * scale) return;
      if (context.passes() > stage.passes + kMostPassesAtRisk) return;
    }
  }

  // The decrement over the largest that is plausible. Above 1, the model has missed some curvature.
  double overreach(const Snapshot &at) {
    constexpr double kLargestDecrement = 100;  // in levels; an exponential's can be near that
    return decrement_ / (kLargestDecrement * problem_.level(at));
  }

  // A whole metric supersedes the pairs from before it.
  void sample_metric(const Snapshot &at, double gradients) {
    metric_.refresh(at, {population_, random_.next(), policy_.damping()}, gradients);
    policy_.sampled(at);
    if (metric_.whole()) pairs_.forget();
    find_step(at);
  }

  // Scales the metric to the curvature along the last step (Shanno and Phua, 1978). For a whole
  // metric, a factor above 1 is mostly the sample's noise.
  void fit_scaling() {
    scaling_ = 1;
    if (pairs_.all().empty()) return;
    const SecantPairs::Pair &pair = pairs_.all().back();
    metric_.solve(step_ = pair.change);
    const double met = dot(pair.change, step_) / pair.bend;
    if (std::isnormal(met)) scaling_ = metric_.whole() ? std::min(met, 1.0) : met;
  }

  void solve_metric(Vector &vector) const {
    metric_.solve(vector);
    scale(vector, 1 / scaling_);
  }

  void solve_model(Vector &vector) const {
    pairs_.solve([this](Vector &v) { solve_metric(v); }, vector);
  }

  // Costs no passes.
  void find_step(const Snapshot &at) {
    fit_scaling();
    if (problem_.penalty().smooth()) {
      solve_model(step_ = at.gradient);
      scale(step_, -1);
    } else {
      find_proximal_step(problem_, metric_, scaling_, pairs_, at, step_);
    }
    decrement_ = -dot(at.gradient, step_) - problem_.penalty().terms_change(at.x, step_);
  }

  // Finds the step again by the inner loop, if that pays. Returns the loop's steps.
  Index refine_step(const Snapshot &at) {
    if (!local_ || population_ < problem_.terms() || !problem_.penalty().smooth()) return 0;
    const ReducedLoop::Size size = loop_.plan();
    if (size.steps == 0) return 0;
    pairs_.solve(
        [&](Vector &v) {
          if (!loop_.solve(at, size, 1 / scaling_, v)) solve_metric(v);
        },
        step_ = at.gradient);
    scale(step_, -1);
    return size.steps;
  }

  // While the model misjudges the step's length, a sample corrects it before a pass is spent.
  double guess_length(const Snapshot &at) {
    constexpr Index kShare = 32;  // a guess evaluates the sample some four times
    constexpr Index kLargestShare = 8;
    const Index count = std::clamp<Index>(population_ / kShare, 64, 4096);
    const double guess = 1 / std::max(1.0, overreach(at));
    scale(step_, guess);
    if (!misjudged_ || count > population_ / kLargestShare || !problem_.penalty().smooth())
      return guess;
    const double sampled =
        guess_step(problem_, {random_.below(population_), count, population_}, at, step_);
    scale(step_, sampled);
    return guess * sampled;
  }

  void learn(const Snapshot &from, const Snapshot &to, double length) {
    constexpr double kLocalLength = 0.1;  // after a shorter step the inner loop is unreliable
    constexpr double kMisjudged = 0.2;    // a sample finds the best length little better
    constexpr double kFar =
        0.003;  // of the bending scale; nearer the minimum, the model beats a sample
    const double promised = decrement_;
    const double best = length / (1 - dot(to.gradient, step_) / dot(from.gradient, step_));
    misjudged_ = std::abs(best - 1) > kMisjudged && promised > kFar * policy_.bending_scale(to);
    local_ = length > kLocalLength;
    constexpr double kLeastBend = 1e-10;  // of the slope: less may be its rounding
    SecantPairs::Pair pair(from.x, from.gradient, to.x, to.gradient);
    if (std::isnormal(pair.bend) &&
        pair.bend >= kLeastBend * std::abs(dot(pair.move, from.gradient)))
      pairs_.remember(std::move(pair));
    find_step(to);
    policy_.review(to, population_, length, decrement_ / promised, target_ / expected_gap());
  }

  SumProblem &problem_;
  SampledMetric metric_;
  Reservation memory_;
  SamplingPolicy policy_;
  Random random_;
  ReducedLoop loop_;
  SecantPairs pairs_{kMostPairs};
  Index population_;              // the terms whose mean is being minimised; see Run
  Vector step_;                   // to the model's minimum, from the latest snapshot
  double decrement_ = kInfinity;  // the slope along it, negated
  double scaling_ = 1;
  double target_ = 0;
  Index loop_steps_ = 0;  // that found step_
  bool fresh_ = false;    // whether the metric was sampled for step_
  bool started_ = false;
  bool local_ = false;     // the model held over the last step
  bool misjudged_ = true;  // the last step's length was far from the best
};

std::unique_ptr<Method> make_quasi_newton(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<QuasiNewton>(as_sum(problem), settings);
}

const char *quasi_newton_obstacle(const Profile &profile) {
  return profile.has(kFiniteSum) ? nullptr : "a finite sum";
}

// Without a whole metric, and with no inner loop, it is little better than L-BFGS.
Forecast quasi_newton_forecast(const Profile &profile) {
  constexpr double kPassesWhenWhole = 15;
  constexpr double kPassesOtherwise = 100;
  return {takes_whole_metric(profile) ? kPassesWhenWhole : kPassesOtherwise, true};
}

}  // namespace

const Engine kQuasiNewton = {"quasi_newton",
                             kFiniteSum | kLossCallback | kOutputs | kKinks | kNoRidge,
                             quasi_newton_obstacle,
                             quasi_newton_bytes,
                             quasi_newton_forecast,
                             make_quasi_newton,
                             false,
                             " batch_size "};

}  // namespace vrs
