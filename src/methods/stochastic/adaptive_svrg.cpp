// SVRG that needs neither L nor mu. This project's extension of the paper; it has no proof.
//
// Two Barzilai-Borwein quotients replace the constants. With dg = grad f_i(x_k) - grad f_i(x_0) and
// dx = x_k - x_0, the quotient sum <dg, dx> / sum |dg|^2 over the last loop estimates 1/L, and sets
// the step. That of the last two snapshots estimates 1/mu, and sets the loop's length, up to half
// an epoch. Directions too flat for so short a loop are left to an Extrapolation, which chooses
// where the next loop begins. Terms are drawn by importance, the next snapshot is the mean of the
// loop's second half, and a loop that raises the objective is rejected.
#include "algebra/vectors.hpp"
#include "methods/stochastic/extrapolation.hpp"
#include "methods/stochastic/stochastic_method.hpp"
#include "sums/sampled_hessian.hpp"

namespace vrs {
namespace {

class AdaptiveSvrg : public StochasticMethod {
 public:
  AdaptiveSvrg(Problem &problem, const MethodSettings &settings)
      : StochasticMethod(problem, settings, TermStream::Order::kReshuffled),
        epoch_(std::max(steps_in_epoch(), kShortestEpoch)),
        memory_(problem.context(), 32.0 * static_cast<double>(problem.terms()),
                "the order and weights of the terms"),
        extrapolation_(problem) {}

  [[nodiscard]] const char *name() const override { return "adaptive_svrg"; }
  [[nodiscard]] int patience() const override { return 20; }

  void restart(const Snapshot & /*start*/) override {
    make_loops();
    extrapolation_.forget();
    step_ = 0;
    length_ = epoch_ / 4;
  }

  InnerLoop advance(const Snapshot &current, Snapshot &next, Goal /*goal*/) override {
    constexpr int kMostRejections = 30;  // by then the step has fallen by 25 orders
    if (step_ == 0) step_ = first_step(current);
    for (int rejections = 0; rejections < kMostRejections; ++rejections) {
      const InnerLoop loop{Outcome::kMoved, affordable_steps(std::ceil(length_)), step_,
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
        return loop;
      }
      // One bad loop is bad luck; several in a row mean that the step is far off.
      step_ /= rejections < 2 ? 2 : 8;
      length_ = epoch_ / 4;
      extrapolation_.forget();
    }
    return {Outcome::kStuck};
  }

 private:
  static constexpr double kStepShare = 0.6;  // of the estimate of 1/L
  // The first loop, which only measures: its length, and its step as a share of Polyak's.
  static constexpr double kProbeSteps = 64;
  static constexpr double kProbeShare = 1e-8;
  static constexpr double kShortestEpoch = 8;  // a quarter of it is still a loop

  [[nodiscard]] double step_from(const Secants &secants) const {
    const double curvature = secants.alignment > 0 ? secants.variation / secants.alignment : 0;
    return kStepShare / (curvature + problem_.penalty().largest_l2());
  }

  // Estimates 1/L from a few steps too short to change the objective much.
  double first_step(const Snapshot &start) {
    const double slope = dot(start.gradient, start.gradient);
    double polyak = std::abs(start.objective) / slope;
    if (!(polyak > 0 && polyak < kInfinity)) polyak = 1 / std::sqrt(slope);
    polyak = std::min(polyak, kStepShare / problem_.penalty().largest_l2());
    if (!(polyak < kInfinity)) polyak = 1;
    const Index steps = affordable_steps(std::min(kProbeSteps, 2 * epoch_));
    Vector unused;
    const Secants secants =
        loops_->averaged_svrg(start, start.x, kProbeShare * polyak, steps, unused);
    count_steps(steps);
    const double step = step_from(secants);
    return secants.alignment > 0 && step > 0 ? step : polyak;
  }

  double epoch_;
  Reservation memory_;
  Extrapolation extrapolation_;
  double step_ = 0;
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
