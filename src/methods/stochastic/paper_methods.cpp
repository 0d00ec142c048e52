// SVRG and SARAH (Algorithms 1 and 2 of Li, Wang and Giannakis, "Almost Tune-Free Variance
// Reduction"), with a fixed step or the Barzilai-Borwein step of its section 4:
//
//   eta = |s|^2 / (theta <s, y>),  m = c / (mu eta)
//
// where s and y are the changes of the point and the gradient between the last two snapshots.
// The paper's baseline, SGD, is here too.
#include "methods/stochastic/averaging.hpp"
#include "methods/stochastic/stochastic_method.hpp"

namespace vrs {
namespace {

// The paper's L and mu, with the l2 penalty included in both.
struct Constants {
  double lipschitz;
  double strong_convexity;
  [[nodiscard]] double kappa() const { return lipschitz / strong_convexity; }
};

// Fails if it is neither given nor computable.
double find_lipschitz(Problem &problem, const MethodSettings &settings) {
  if (settings.lipschitz) return *settings.lipschitz;
  LinearProblem *linear = problem.linear();
  if (linear == nullptr || linear->loss().traits().curvature_bound == kInfinity) {
    fail(VRS_ERROR_OPTION, "method ", settings.method, " needs the option lipschitz, since ",
         linear == nullptr || linear->loss().custom() ? "a callback's curvature is unknown"
                                                      : "this loss's curvature has no bound",
         "; adaptive_svrg and auto need no constants");
  }
  const Vector &squares = linear->passes().row_squares();
  const double constant = linear->has_intercept() ? 1 : 0;
  double heaviest = 0;
  for (Index i = 0; i < linear->rows(); ++i) {
    heaviest = std::max(heaviest, linear->weight(i) * (squares[i] + constant));
  }
  const double bound = linear->loss().traits().curvature_bound;
  const double lipschitz =
      bound * heaviest * static_cast<double>(linear->rows()) + problem.penalty().largest_l2();
  return lipschitz > 0 ? lipschitz : 1;  // a constant objective
}

// The paper assumes curvature of at least mu in every direction. An intercept or l2 = 0 breaks
// that, so mu then only sets the schedule, from a typical curvature; no stop relies on it.
Constants find_constants(Problem &problem, const MethodSettings &settings, const Snapshot &start) {
  const double lipschitz = find_lipschitz(problem, settings);
  if (settings.strong_convexity) {
    if (*settings.strong_convexity > lipschitz) {
      fail(VRS_ERROR_OPTION, "strong_convexity is ", *settings.strong_convexity,
           "; it must not exceed lipschitz, which is ", lipschitz);
    }
    return {lipschitz, *settings.strong_convexity};
  }
  const LinearProblem *linear = problem.linear();
  double mu = problem.penalty().smallest_l2();
  if (mu == 0 && linear == nullptr) {
    fail(VRS_ERROR_OPTION, "method ", settings.method,
         " needs the option strong_convexity (or l2), ",
         "since a callback's curvature is unknown; adaptive_svrg and auto need no constants");
  }
  if (mu == 0) mu = lipschitz / static_cast<double>(problem.terms());
  if (linear != nullptr && linear->has_intercept() && start.room > 0) mu = std::min(mu, start.room);
  return {lipschitz, std::min(mu, lipschitz)};
}

class PaperMethod : public StochasticMethod {
 public:
  PaperMethod(Problem &problem, const MethodSettings &settings, Recursion recursion, bool tune_free)
      : StochasticMethod(problem, settings, TermStream::Order::kIndependent),
        recursion_(recursion),
        tune_free_(tune_free) {}

  [[nodiscard]] const char *name() const override {
    if (svrg()) return tune_free_ ? "bb_svrg" : "svrg";
    return tune_free_ ? "bb_sarah" : "sarah";
  }

  // A snapshot is a random iterate, often an early one, so many may pass without progress.
  [[nodiscard]] int patience() const override { return 200; }

  void restart(const Snapshot &start) override {
    constants_ = find_constants(problem_, settings_, start);
    if (settings_.inner_length && *settings_.inner_length < shortest_length()) {
      fail(VRS_ERROR_OPTION, "inner_length is ", *settings_.inner_length, "; method ", name(),
           " with ", settings_.averaging, " averaging needs at least ", shortest_length(),
           " to move at all");
    }
    step_ = settings_.step_size.value_or(1 / ((svrg() ? 8 : 2) * constants_.lipschitz));
    make_loops();
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal /*goal*/) override {
    const double step = step_;
    const double length = inner_length();
    const double index = draw_stopping_index(recursion_, settings_.averaging, length,
                                             constants_.strong_convexity * step, random_);
    // SARAH's first step uses the snapshot's gradient alone.
    const Index free_steps = svrg() || index == 0 ? 0 : 1;
    const Index sampled = affordable_steps(index - static_cast<double>(free_steps));
    const Index steps = sampled + free_steps;

    if (steps == 0) {
      next.x = current.x;
    } else if (svrg()) {
      loops_->svrg(current, step, steps, next.x);
    } else {
      loops_->sarah(current, step, steps, next.x);
    }
    count_steps(sampled);
    problem_.evaluate(next);
    if (tune_free_ && std::isfinite(next.objective)) update_step(current, next);
    return {Outcome::kMoved, steps, step, length};
  }

  void describe(Report &report) const override {
    report.lipschitz = constants_.lipschitz;
    report.strong_convexity = constants_.strong_convexity;
  }

 private:
  [[nodiscard]] bool svrg() const { return recursion_ == Recursion::kSvrg; }

  // Below this, the averaging weights put all their mass on the snapshot itself.
  [[nodiscard]] Index shortest_length() const {
    if (settings_.averaging == "weighted") return svrg() ? 2 : 3;
    return svrg() && settings_.averaging == "last" ? 1 : 2;
  }

  [[nodiscard]] double inner_length() const {
    if (settings_.inner_length) return static_cast<double>(*settings_.inner_length);
    double length =
        svrg() ? 24 * constants_.kappa() + 1 : 6 * constants_.kappa();  // the corollaries
    if (tune_free_ || settings_.length_factor) {
      length = settings_.length_factor.value_or(1) / (constants_.strong_convexity * step_);
    }
    return std::clamp(std::ceil(length), static_cast<double>(shortest_length()), 1e300);
  }

  void update_step(const Snapshot &from, const Snapshot &to) {
    const double quotient = secant_quotient(from, to);
    if (!(quotient > 0)) return;  // a repeated snapshot gives 0 / 0: keep the step
    const double factor = svrg() ? 4 : settings_.averaging == "last" ? 1.5 : 1;
    // The bound holds by itself where mu does; see find_constants.
    step_ = std::min(quotient, 1 / constants_.strong_convexity) /
            settings_.theta.value_or(factor * constants_.kappa());
  }

  Recursion recursion_;
  bool tune_free_;
  Constants constants_{};
  double step_ = 0;
};

// Stochastic gradient descent with the step 0.05 / (L (epoch + 1)).
class Sgd : public StochasticMethod {
 public:
  Sgd(Problem &problem, const MethodSettings &settings)
      : StochasticMethod(problem, settings, TermStream::Order::kIndependent) {}

  [[nodiscard]] const char *name() const override { return "sgd"; }
  [[nodiscard]] int patience() const override { return 200; }

  void restart(const Snapshot & /*start*/) override {
    constexpr double kPaperStep = 0.05;
    if (!settings_.step_size) lipschitz_ = find_lipschitz(problem_, settings_);
    first_step_ = settings_.step_size.value_or(kPaperStep / lipschitz_);
    epochs_ = 0;
    make_loops();
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal /*goal*/) override {
    const double length = std::ceil(steps_in_epoch());
    const double step = first_step_ / ++epochs_;
    loops_->sgd(current, step, static_cast<Index>(length), next.x);
    // Only this evaluation's pass is counted, and it stands for the epoch. As in the paper, the
    // snapshot is free, since the method never uses its gradient.
    problem_.evaluate(next);
    return {Outcome::kMoved, static_cast<Index>(length), step, length};
  }

  void describe(Report &report) const override { report.lipschitz = lipschitz_; }

 private:
  double lipschitz_ = kNaN;
  double first_step_ = 0;
  double epochs_ = 0;
};

std::unique_ptr<Method> make_sgd(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<Sgd>(problem, settings);
}

// At most, for the loops and a stream of terms.
double inner_loop_bytes(const Profile &profile) {
  return 8 * (4 * profile.dimension() + 3 * profile.own_rows);
}

template <Recursion kRecursion, bool kTuneFree>
std::unique_ptr<Method> make_paper_method(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<PaperMethod>(problem, settings, kRecursion, kTuneFree);
}

template <Recursion kRecursion, bool kTuneFree>
constexpr Engine paper_engine(const char *name) {
  constexpr std::string_view kOptions =
      " theta averaging step_size inner_length length_factor lipschitz strong_convexity "
      "batch_size ";
  return {name,        kStochasticFeatures,
          no_obstacle, inner_loop_bytes,
          nullptr,     make_paper_method<kRecursion, kTuneFree>,
          false,       kTuneFree ? kOptions : kOptions.substr(kOptions.find(" averaging"))};
}

}  // namespace

const Engine kSvrg = paper_engine<Recursion::kSvrg, false>("svrg");
const Engine kSarah = paper_engine<Recursion::kSarah, false>("sarah");
const Engine kBbSvrg = paper_engine<Recursion::kSvrg, true>("bb_svrg");
const Engine kBbSarah = paper_engine<Recursion::kSarah, true>("bb_sarah");
const Engine kSgd = {"sgd",       kStochasticFeatures,
                     no_obstacle, inner_loop_bytes,
                     nullptr,     make_sgd,
                     false,       " step_size lipschitz strong_convexity batch_size "};

}  // namespace vrs
