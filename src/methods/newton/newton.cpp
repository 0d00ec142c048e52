// The engine for narrow data: quasi-Newton steps in a dense metric.
//
// Model:  the parabola whose Hessian is a DenseMetric, plus the penalty's terms. A snapshot gives
//         each row's curvature for free, and a HessianTable turns those into a Hessian for less
//         than the full cost. Secants make up for what it misses.
// Step:   the model's minimum, then a line search. The metric is refreshed only when the passes
//         that this would save outweigh it, and is only as accurate as the distance left calls for.
// Source: sub-sampled Newton (Xu, Yang, Roosta-Khorasani, Re and Mahoney, 2016), L-BFGS (Nocedal,
//         1980), and with kinks proximal Newton (Lee, Sun and Saunders, 2014).
#include "algebra/vectors.hpp"
#include "methods/driver/engine.hpp"
#include "methods/newton/class_newton.hpp"
#include "methods/newton/model_duals.hpp"
#include "methods/newton/refresh_policy.hpp"
#include "methods/shared/damping.hpp"
#include "methods/shared/dense_metric.hpp"
#include "methods/shared/line_search.hpp"

namespace vrs {
namespace {

// A distance is the decrement over the objective. Beyond the first a step of 1 is seldom the best;
// within the second, Newton's model is as good as exact.
constexpr double kFar = 0.01;
constexpr double kNear = 1e-3;
// A move is measured in the metric, against the root of the objective. After the first the secants
// describe another Hessian; within the second the curvatures have barely changed.
constexpr double kLongMove = 0.1;
constexpr double kShortMove = 0.01;
// Of the lasso solver's first sweep: below what the metric's own error leaves.
constexpr double kLassoAccuracy = 1e-3;
// A fit that converges at all takes a few dozen steps for each output.
constexpr Index kMostStepsAnOutput = 200;

bool couples_classes(const Profile &profile) {
  return profile.has(kSoftmax) && profile.has(kKinks);
}

double newton_bytes(const Profile &profile) {
  if (couples_classes(profile)) return class_newton_bytes(profile);
  return HessianTable::bytes_for(profile.shape, profile.own_rows) +
         DenseMetric::bytes_for(profile.shape);
}

const char *newton_obstacle(const Profile &profile) {
  constexpr double kMostLargestMatrices = 8;  // with the table, 2 GB
  const Shape &shape = profile.shape;
  const double side = shape.cols * (couples_classes(profile) ? shape.outputs : 1);
  if (side > kLargestDenseSide) return "fewer columns: the side of its metric is limited to 4096";
  return square(shape.cols) * shape.outputs > kMostLargestMatrices * square(kLargestDenseSide)
             ? "fewer columns or classes: its metric is limited to 2^27 entries"
             : nullptr;
}

// Ten steps, four factors or two for a parabola, and twice a sample of ten rows a column. A lasso
// takes twelve more, each with some thirty sweeps of the metric, and most with a factor. Along its
// path a fit takes three passes, and now and then a factor.
Forecast newton_forecast(const Profile &profile) {
  const Shape &shape = profile.shape;
  const Costs costs(shape);
  const double side = profile.dimension();
  const double lasso = 12 + (12 * 30 * square(side) / 8 + 8 * Costs::cholesky(side)) / costs.pass;
  const double repeat = 3 + (4 * square(side) + 2 * Costs::cholesky(side)) / costs.pass;
  if (couples_classes(profile)) {
    const double hessian = class_hessian_cost(shape);
    return {lasso + 4 * hessian, true, repeat + hessian / 8};
  }
  const double sample = std::min(shape.rows, 10 * shape.cols);
  const double factors = profile.quadratic ? 2 : 4;
  const double smooth =
      10 + shape.outputs * (factors * costs.factor + 2 * sample * costs.metric_row()) / costs.pass;
  return profile.has(kKinks) ? Forecast{smooth + lasso, true, repeat} : Forecast{smooth, true};
}

// Counts the steps that fail to halve the decrement. Many mean that sampling or floats have made
// the metric too inexact for this data; near the optimum nothing else can explain them.
class PoorSteps {
 public:
  void observe(double rate, bool near) {
    score_ = !(rate < 0.5) ? score_ + (near ? 3 : 1) : std::max(score_ - 1, 0);
  }
  [[nodiscard]] bool too_many() const { return score_ >= 15; }

 private:
  int score_ = 0;
};

// For a loss that spans rows, the table holds a diagonal bound on the Hessian. That is usually
// close. But it is not if the risk sets' means differ much, as in matched strata or near a perfect
// fit, and the Hessian itself takes over once slow steps have cost as much as forming it.
class SlowBound {
 public:
  explicit SlowBound(const Profile &profile)
      : allowance_(profile.has(kRiskSets)
                       ? profile.split.cost(profile.shape) / Costs(profile.shape).pass
                       : kInfinity) {}

  void observe(double rate, Index steps) {
    constexpr double kSlowRate = 0.1;  // ten times what a stale Hessian leaves of the decrement
    constexpr Index kFewSteps = 5;     // what a fit takes with the Hessian itself
    if (!(rate < kSlowRate) || steps > kFewSteps) --allowance_;
  }
  [[nodiscard]] bool too_slow() const { return allowance_ <= 0; }

 private:
  double allowance_;  // in passes
};

class Newton : public Method {
 public:
  Newton(LinearProblem &problem, Index seed)
      : problem_(problem),
        memory_(problem.context(), newton_bytes(profile_of(problem)),
                "the dense metric of method newton"),
        random_(seed),
        policy_(problem.shape(), problem.loss().quadratic()),
        table_(problem, seed),
        metric_(problem),
        slow_bound_(profile_of(problem)) {}

  [[nodiscard]] const char *name() const override { return kNewton.name; }
  [[nodiscard]] int patience() const override { return 12; }

  // An unfactored metric carries over to the next penalty, if that has the same ridge.
  void restart(const Snapshot & /*start*/) override {
    const Penalty &penalty = problem_.penalty();
    keep_ = ++fits_ > 1 && !penalty.grouped();
    ready_ = ready_ && metric_.suits_penalty() && metric_.kept() == keep_;
    if (!ready_) metric_.forget_secants();
    policy_.begin_fit(penalty.first_order_gap());
    steps_ = 0;
    poor_steps_ = {};
    outmatched_ = false;
    decrement_ = kNaN;
  }

  Operator metric() override {
    if (!ready_ || !problem_.penalty().smooth() || problem_.loss().coupled()) return nullptr;
    return [this](const Vector &in, Vector &out) { metric_.solve(in, out); };
  }

  const Vector *duals(const Snapshot &at, double target) override {
    if (!offers_duals() || steps_ == 0 || !duals_.hopeful(decrement_, target)) return nullptr;
    metric_.plain_step(at, direction_);
    return duals_.find(problem_, at, table_.curvatures(0), direction_, target);
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override {
    ++steps_;
    if (ready_) measure(current);
    if (!ready_ || worth_refreshing(current, goal.target)) refresh(current);
    const auto search = [&] {
      return search_line(problem_, current, direction_,
                         distance(current) > kFar || damping_.active(), next);
    };
    double step = search();
    while (step == 0) {
      if (metric_.secants() == 0 && !sharpen()) return {Outcome::kStuck};
      metric_.forget_secants();
      refresh(current);
      step = search();
    }
    damping_.observe(step);
    metric_.add_secant(current, next);
    if (!problem_.loss().quadratic()) moved_ += step * std::sqrt(distance(current));
    policy_.note_step();
    const bool slow = outmatched_ || steps_ > kMostStepsAnOutput * problem_.outputs();
    return {slow ? Outcome::kSlow : Outcome::kMoved, 1, step, 0};
  }

 private:
  [[nodiscard]] bool offers_duals() const {
    return ready_ && metric_.kept() && !blind_ && ModelDuals::suit(problem_);
  }

  [[nodiscard]] double distance(const Snapshot &at) const {
    return std::fmin(decrement_ / std::abs(at.objective), 1);
  }

  void find_direction(const Snapshot &at) {
    metric_.step(at, kLassoAccuracy, direction_);
    decrement_ = -dot(at.gradient, direction_) - problem_.penalty().terms_change(at.x, direction_);
  }

  // Finds the direction, and from it how far the optimum is and how fast that is falling.
  void measure(const Snapshot &at) {
    const double before = decrement_;
    find_direction(at);
    if (steps_ == 1) return;
    rate_ = decrement_ / before;
    slow_bound_.observe(rate_, steps_);
    if (!problem_.loss().coupled()) poor_steps_.observe(rate_, distance(at) < kNear);
  }

  [[nodiscard]] bool worth_refreshing(const Snapshot &at, double target) const {
    const bool blind = blind_ && (problem_.loss().quadratic() || distance(at) < kFar);
    if (!(decrement_ > 0) || damping_.active() || poor_steps_.too_many() || blind) return true;
    if (slow_bound_.too_slow() && !exact_) return true;
    // The decrement must go below the target by as much as the gap overstates it.
    constexpr double kRidgeGapExcess = 100;
    constexpr double kFirstOrderGapExcess = 1e8;
    const Penalty &penalty = problem_.penalty();
    const double excess = penalty.first_order_gap() && !offers_duals() ? kFirstOrderGapExcess
                          : penalty.absent()                           ? 1
                                                                       : kRidgeGapExcess;
    const double folds = std::log(std::max(decrement_ * excess / target, 1.0));
    return policy_.refresh_pays(distance(at), rate_, folds, penalty.smooth());
  }

  // Takes all rows, or failing that double precision. False if there is nothing left to take.
  bool sharpen() {
    poor_steps_ = {};
    return policy_.take_all_rows() || table_.raise_precision();
  }

  double choose_sample(const Snapshot &at) {
    if (poor_steps_.too_many()) outmatched_ = !sharpen();
    if (slow_bound_.too_slow()) policy_.take_all_rows();
    // If the point has barely moved, it is the sample that holds the rate back.
    if (ready_ && !blind_ && moved_ < kShortMove) policy_.double_sample();
    return policy_.sample_size(distance(at));
  }

  void refresh(const Snapshot &at) {
    constexpr double kGrowthForNewLeverages = 1.5;  // a larger sample deserves better ones
    const double rows = choose_sample(at);
    const bool sampling = rows < problem_.shape().rows;
    const bool wants_leverages =
        !table_.has_leverages() || rows > kGrowthForNewLeverages * policy_.sampled();
    if (sampling && ready_ && wants_leverages) table_.estimate_leverages(metric_.sketch(random_));
    blind_ = sampling && !table_.has_leverages();
    if (moved_ > kLongMove || exact_ != slow_bound_.too_slow()) metric_.forget_secants();
    exact_ = slow_bound_.too_slow();

    ready_ = false;  // in case of an interruption
    policy_.note_refresh(rows);
    const Vector &second = damping_.curvatures(problem_, at);
    if (exact_ && !damping_.active()) {
      table_.update_exactly(problem_.shares_at(at.margins));
    } else {
      table_.update(problem_.diagonal_curvature(second, scratch_), rows, policy_.slack());
    }
    metric_.rebuild(table_, blind_, keep_);
    ready_ = true;
    moved_ = 0;
    find_direction(at);
  }

  LinearProblem &problem_;
  Reservation memory_;
  Random random_;
  RefreshPolicy policy_;
  HessianTable table_;
  DenseMetric metric_;
  Damping damping_;
  ModelDuals duals_;
  PoorSteps poor_steps_;
  SlowBound slow_bound_;
  Vector direction_, scratch_;
  double decrement_ = kNaN;
  double rate_ = 1;
  double moved_ = 0;  // since the last refresh
  Index steps_ = 0;
  Index fits_ = 0;
  bool keep_ = false;  // this is a path; see DenseLasso
  bool ready_ = false;
  bool outmatched_ = false;  // steps are poor even with all rows in doubles
  bool exact_ = false;       // the table has the Hessian of the risk sets, and not its bound
  bool blind_ = false;  // the sample knew no leverages, so columns that it missed are held still
};

std::unique_ptr<Method> make_newton(Problem &problem, const MethodSettings &settings) {
  if (couples_classes(profile_of(problem))) return make_class_newton(*problem.linear());
  return std::make_unique<Newton>(*problem.linear(), settings.seed);
}

}  // namespace

const Engine kNewton = {
    "newton",
    kLossCallback | kSoftmax | kRiskSets | kKinks | kGroups | kNoRidge | kShards,
    newton_obstacle,
    newton_bytes,
    newton_forecast,
    make_newton,
    true,
    ""};

}  // namespace vrs
