// SVRG that needs neither L nor mu. This project's extension of the paper; it has no proof.
//
// Two Barzilai-Borwein quotients replace the constants. With dg = grad f_i(x_k) - grad f_i(x_0) and
// dx = x_k - x_0, the terms' quotient sum <dg, dx> / sum |dg|^2 is the 1/L that the last loop met,
// and sets the step. The snapshots' quotient is the 1/mu that it met, and sets the length, up to
// half an epoch. Flatter directions than such a loop can cross are left to an extrapolation over
// the last snapshots, which chooses where the next loop begins. Stiff terms are visited more often,
// the next snapshot is the mean of the loop's second half, and a loop that raises the objective is
// dropped.
#include "algebra/vectors.hpp"
#include "methods/stochastic/extrapolation.hpp"
#include "methods/stochastic/inner_loops.hpp"
#include "sums/sampled_hessian.hpp"

namespace vrs {
namespace {

class AdaptiveSvrg : public Method {
 public:
  AdaptiveSvrg(Problem &problem, const MethodSettings &settings)
      : problem_(problem),
        batch_(settings.batch_size),
        epoch_(std::max(static_cast<double>(problem.terms()) / static_cast<double>(batch_),
                        kShortestEpoch)),
        memory_(problem.context(), 32.0 * static_cast<double>(problem.terms()),
                "the order and weights of the terms"),
        extrapolation_(problem),
        random_(settings.seed),
        terms_(problem.terms(), TermStream::Order::kReshuffled, random_) {}

  [[nodiscard]] const char *name() const override { return "adaptive_svrg"; }
  [[nodiscard]] int patience() const override { return 20; }

  void restart(const Snapshot & /*start*/) override {
    loops_.reset();
    loops_ = make_inner_loops(problem_, terms_, batch_);
    extrapolation_.forget();
    step_ = 0;
    boldness_ = kBoldness;
    length_ = epoch_ / 4;
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal /*goal*/) override {
    constexpr int kMostRejections = 30;  // by then the step has fallen by 25 orders
    if (step_ == 0) step_ = first_step(current);
    for (int rejections = 0; rejections < kMostRejections; ++rejections) {
      const InnerLoop loop{Outcome::kMoved,
                           affordable_steps(problem_, std::ceil(length_), 2 * batch_), step_,
                           std::ceil(length_)};
      const Secants secants = loops_->averaged_svrg(current, extrapolation_.ahead_of(current),
                                                    step_, loop.steps, next.x);
      count_steps(loop.steps);
      problem_.evaluate(next);
      if (next.objective <= current.objective + 4 * kEpsilon * std::abs(current.objective)) {
        step_ = std::fmin(2 * step_, step_from(secants));
        const double wanted = secant_quotient(current, next) / step_;
        if (wanted > 0) length_ = std::clamp(wanted, epoch_ / 4, epoch_ / 2);
        extrapolation_.remember(current, next);
        boldness_ = std::min(kBoldness, kRecovery * boldness_);
        return loop;
      }
      // One bad loop is bad luck; several in a row mean that the step is far off.
      step_ /= rejections < 2 ? 2 : 8;
      length_ = epoch_ / 4;
      extrapolation_.forget();
      if (rejections == 0) boldness_ *= kCaution;
    }
    return {Outcome::kStuck};
  }

 private:
  // The step, as a share of the 1/L that was met. A rejected loop lowers it, and it then recovers
  // over a few loops. The paper's problems feel all three.
  static constexpr double kBoldness = 0.6;
  static constexpr double kCaution = 0.7;
  static constexpr double kRecovery = 1.05;
  // The first loop, which only measures: its length, and its step as a share of the natural one.
  static constexpr double kProbeSteps = 64;
  static constexpr double kProbeShare = 1e-8;
  static constexpr double kShortestEpoch = 8;  // a quarter of it is still a loop

  void count_steps(Index steps) {
    problem_.context().count_passes(2 * static_cast<double>(steps) * static_cast<double>(batch_) /
                                    static_cast<double>(problem_.terms()));
  }

  [[nodiscard]] double step_from(const Secants &secants) const {
    const double curvature = secants.alignment > 0 ? secants.variation / secants.alignment : 0;
    return boldness_ / (curvature + problem_.penalty().largest_l2());
  }

  // Measures the terms' quotient on a few steps too short to change the objective much.
  double first_step(const Snapshot &start) {
    const double slope = dot(start.gradient, start.gradient);
    double natural = std::abs(start.objective) / slope;
    if (!(natural > 0 && natural < kInfinity)) natural = 1 / std::sqrt(slope);
    natural = std::min(natural, kBoldness / problem_.penalty().largest_l2());
    if (!(natural < kInfinity)) natural = 1;
    const Index steps = affordable_steps(problem_, std::min(kProbeSteps, 2 * epoch_), 2 * batch_);
    Vector unused;
    const Secants secants =
        loops_->averaged_svrg(start, start.x, kProbeShare * natural, steps, unused);
    count_steps(steps);
    const double step = step_from(secants);
    return secants.alignment > 0 && step > 0 ? step : natural;
  }

  Problem &problem_;
  Index batch_;
  double epoch_;
  Reservation memory_;
  Extrapolation extrapolation_;
  Random random_;
  TermStream terms_;
  std::unique_ptr<InnerLoops> loops_;
  double step_ = 0;
  double boldness_ = kBoldness;
  double length_ = 0;
};

std::unique_ptr<Method> make_adaptive_svrg(Problem &problem, const MethodSettings &settings) {
  return std::make_unique<AdaptiveSvrg>(problem, settings);
}

double adaptive_svrg_bytes(const Profile &profile) {
  return Extrapolation::bytes_for(profile.dimension()) +
         8 * 4 * (profile.dimension() + profile.own_rows);
}

// Linear models have better engines. So do sums, but for a wide one with kinks, on which method
// quasi_newton takes no sampled steps.
Forecast adaptive_svrg_forecast(const Profile &profile) {
  constexpr double kUsualPasses = 30;
  const bool wide = profile.shape.cols > static_cast<double>(SampledHessian::kWidestWhole);
  return {profile.has(kFiniteSum) && profile.has(kKinks) && wide ? kUsualPasses : kInfinity};
}

}  // namespace

const Engine kAdaptiveSvrg = {
    "adaptive_svrg",        kStochasticFeatures, no_obstacle, adaptive_svrg_bytes,
    adaptive_svrg_forecast, make_adaptive_svrg,  false,       " batch_size "};

}  // namespace vrs
