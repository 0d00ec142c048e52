// The engine for narrow data: quasi-Newton steps in a dense metric.
//
// Model:  the parabola whose Hessian is a DenseMetric, plus the penalty's terms. A snapshot gives
//         each row's curvature for free, and a HessianTable turns those into a Hessian for less
//         than the full cost. Secants make up for what it misses.
// Step:   the model's minimum, then a line search. The metric is refreshed only when the passes
//         that this would save outweigh it, and is only as accurate as the distance left calls for.
// Source: sub-sampled Newton (Xu, Yang, Roosta-Khorasani, Re and Mahoney, 2016), L-BFGS (Nocedal,
//         1980), and with kinks proximal Newton (Lee, Sun and Saunders, 2014).
#include <algorithm>
#include <cmath>

#include "algebra/vectors.hpp"
#include "curvature/dense/dense_metric.hpp"
#include "curvature/dense/sample_size.hpp"
#include "curvature/refresh_policy.hpp"
#include "methods/driver/engine.hpp"
#include "methods/newton/model_duals.hpp"
#include "methods/newton_loop/newton_loop.hpp"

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
// A fit that converges at all takes a few dozen steps for each block of its metric.
constexpr Index kMostStepsABlock = 200;

// A block for each output serves a ridge, because secants supply their coupling. But the face that
// a lasso's step ends on depends on that coupling.
bool needs_whole(const Profile &profile) { return profile.has(kOutputs) && profile.has(kKinks); }

// Of DenseMetric::form_whole, in passes.
double whole_cost(const Profile &profile) {
  const Shape &shape = profile.shape;
  const Costs costs(shape);
  if (!profile.has(kOutputs)) return profile.split.cost(shape) / costs.pass;
  const double size = profile.dimension();
  const double row = shape.outputs * costs.exact_row() +
                     std::min(costs.class_pairs_row(shape.outputs), Costs::spread_row(size));
  return (shape.rows * row + 2 * square(size)) / costs.pass;
}

double newton_bytes(const Profile &profile) {
  if (needs_whole(profile)) {
    return 4 * Triangle::bytes_for(static_cast<Index>(profile.dimension())) +
           8 * (3 * profile.shape.outputs + 1) * profile.own_rows +
           8 * (profile.shape.outputs + 40) * profile.dimension();
  }
  return HessianTable::bytes_for(profile.shape, profile.own_rows) +
         DenseMetric::bytes_for(profile.shape);
}

const char *newton_obstacle(const Profile &profile) {
  constexpr double kMostLargestMatrices = 8;  // with the table, 2 GB
  const Shape &shape = profile.shape;
  const double side = shape.cols * (needs_whole(profile) ? shape.outputs : 1);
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
  if (needs_whole(profile)) {
    const double hessian = whole_cost(profile);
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

class Newton : public NewtonLoop {
 public:
  Newton(LinearProblem &problem, const Profile &profile, Index seed)
      : problem_(problem),
        memory_(problem.context(), newton_bytes(profile), "the dense metric of method newton"),
        metric_(problem, seed),
        sample_(problem.shape(), problem.loss().quadratic(), problem.loss().coupled()),
        linked_rows_(profile.has(kLinkedRows)),
        whole_cost_(whole_cost(profile)),
        passes_before_whole_(needs_whole(profile) ? 0
                             : linked_rows_       ? whole_cost_
                                                  : kInfinity) {}

  [[nodiscard]] const char *name() const override { return kNewton.name; }
  [[nodiscard]] int patience() const override { return 12; }

  void restart(const Snapshot & /*start*/) override {
    const Penalty &penalty = problem_.penalty();
    metric_.begin_fit(++fits_ > 1 && !penalty.grouped());
    if (!metric_.ready()) policy_.expire();
    sample_.begin_fit(penalty.first_order_gap());
    steps_ = 0;
    poor_steps_ = {};
    outmatched_ = false;
    decrement_ = kNaN;
  }

  Operator metric() override {
    if (!metric_.ready() || !problem_.penalty().smooth() || blocks() > 1) return nullptr;
    return [this](const Vector &in, Vector &out) { metric_.solve(out = in); };
  }

  const Vector *duals(const Snapshot &at, double target) override {
    if (!offers_duals() || steps_ == 0 || !duals_.hopeful(decrement_, target)) return nullptr;
    metric_.plain_step(at, direction_);
    return duals_.find(problem_, at, metric_.rows(), direction_, target);
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal goal) override {
    ++steps_;
    target_ = goal.target;
    const double step = take_step(current, next);
    if (step == 0) return {Outcome::kStuck};
    metric_.add_secant(current, next);
    if (!problem_.loss().quadratic()) moved_ += step * std::sqrt(distance(current));
    const bool slow = outmatched_ || steps_ > kMostStepsABlock * blocks();
    return {slow ? Outcome::kSlow : Outcome::kMoved, 1, step, 0};
  }

 private:
  [[nodiscard]] bool wants_whole() const { return passes_before_whole_ <= 0; }
  [[nodiscard]] Index blocks() const { return wants_whole() ? 1 : problem_.outputs(); }
  [[nodiscard]] bool offers_duals() const {
    return !linked_rows_ && metric_.kept() && !metric_.blind() && ModelDuals::suit(problem_);
  }
  [[nodiscard]] double distance(const Snapshot &at) const {
    return std::fmin(decrement_ / std::abs(at.objective), 1);
  }
  [[nodiscard]] double sample_size(const Snapshot &at) const {
    return std::min(sample_.sample_size(distance(at)), problem_.shape().rows);
  }

  [[nodiscard]] double fresh_rate(const Snapshot &at) const {
    constexpr double kWholeRate = 1e-3;
    return wants_whole() ? kWholeRate : sample_.rate_with(sample_size(at));
  }

  // The old metric's step shows how well it still serves.
  void minimise_model(const Snapshot &at) override {
    if (!policy_.expired()) {
      const double before = decrement_;
      find_direction(at);
      if (steps_ > 1) review_step(at, decrement_ / before);
      policy_.note_step(1, rate_, fresh_rate(at));
      if (!refresh_is_due(at)) return;
    }
    refresh(at);
    find_direction(at);
  }

  void find_direction(const Snapshot &at) {
    metric_.step(at, kLassoAccuracy, direction_);
    decrement_ = -dot(at.gradient, direction_) - problem_.penalty().terms_change(at.x, direction_);
  }

  double search(const Snapshot &from, Snapshot &to) override {
    return search_line(problem_, from, direction_, distance(from) > kFar || damping_.active(), to);
  }

  bool sharpen() override {
    if (!metric_.has_secants() && !sharpen_sample()) return false;
    metric_.forget_secants();
    policy_.expire();
    return true;
  }

  // Takes all rows, or failing that double precision. False if there is nothing left to take.
  bool sharpen_sample() {
    poor_steps_ = {};
    return !wants_whole() && (sample_.take_all_rows() || metric_.raise_precision());
  }

  // `rate` is the share of the decrement that the last step left.
  void review_step(const Snapshot &at, double rate) {
    constexpr double kSlowestRate = 0.9;
    rate_ = std::fmin(rate, kSlowestRate);
    if (!problem_.loss().coupled()) poor_steps_.observe(rate, distance(at) < kNear);
    // Where the loss's terms span rows, the table holds only a bound on the Hessian. That is
    // usually close, but not in matched strata or near a perfect fit. So the Hessian itself takes
    // over once slow steps have cost as much as forming it.
    constexpr double kSlowRate = 0.1;  // ten times what a stale Hessian leaves
    constexpr Index kFewSteps = 5;     // what a fit takes with the Hessian itself
    if (wants_whole() || (rate < kSlowRate && steps_ <= kFewSteps) || --passes_before_whole_ > 0)
      return;
    sample_.take_all_rows();
    metric_.forget_secants();
    policy_.expire();
  }

  [[nodiscard]] bool refresh_is_due(const Snapshot &at) const {
    const bool blind = metric_.blind() && (problem_.loss().quadratic() || distance(at) < kFar);
    if (!(decrement_ > 0) || damping_.active() || poor_steps_.too_many() || blind) return true;
    // The decrement must go below the target by as much as the gap overstates it.
    constexpr double kRidgeGapExcess = 100;
    constexpr double kFirstOrderGapExcess = 1e8;
    const Penalty &penalty = problem_.penalty();
    const double excess = penalty.first_order_gap() && !offers_duals() ? kFirstOrderGapExcess
                          : penalty.absent()                           ? 1
                                                                       : kRidgeGapExcess;
    const double steps_left =
        std::log(std::max(decrement_ * excess / target_, 1.0)) / -std::log(rate_);
    return policy_.due(
        wants_whole() ? whole_cost_ : sample_.cost(sample_size(at), penalty.smooth()),
        sample_.uses() * steps_left);
  }

  void refresh(const Snapshot &at) {
    policy_.expire();  // in case of an interruption
    if (poor_steps_.too_many()) outmatched_ = !sharpen_sample();
    if (moved_ > kLongMove) metric_.forget_secants();
    const MarginHessian &rows = damping_.hessian(problem_, at);
    if (wants_whole() && !rows.is_diagonal()) {
      metric_.form_whole(rows);
    } else {
      // If the point has barely moved, it is the sample that holds the rate back.
      if (metric_.ready() && !metric_.blind() && moved_ < kShortMove) sample_.double_sample();
      const double count = sample_size(at);
      sample_.note_refresh(count);
      metric_.form_from_sample(rows, count, sample_.slack());
    }
    moved_ = 0;
    policy_.note_refresh();
  }

  LinearProblem &problem_;
  Reservation memory_;
  DenseMetric metric_;
  SampleSize sample_;
  RefreshPolicy policy_;
  ModelDuals duals_;
  PoorSteps poor_steps_;
  bool linked_rows_;
  double whole_cost_;
  double passes_before_whole_;  // that slow steps may still take
  Vector direction_;
  double target_ = 0;
  double decrement_ = kNaN;
  double rate_ = 0.5;  // the share of the decrement that a step last left
  double moved_ = 0;   // since the last refresh
  Index steps_ = 0;
  Index fits_ = 0;
  bool outmatched_ = false;  // steps are poor even with all rows in doubles
};

std::unique_ptr<Method> make_newton(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<Newton>(*problem.linear(), profile_of(problem), settings.seed);
}

}  // namespace

const Engine kNewton = {"newton",
                        kAnyLoss | kAnyPenalty | kRowsInPasses,
                        newton_obstacle,
                        newton_bytes,
                        newton_forecast,
                        make_newton,
                        true,
                        ""};

}  // namespace vrs
