#pragma once

#include "methods/driver/engine.hpp"
#include "methods/stochastic/inner_loops.hpp"
#include "problem/linear_problem.hpp"

namespace vrs {

inline constexpr Features kStochasticFeatures =
    kFiniteSum | kLossCallback | kOutputs | kKinks | kNoRidge;

// A method that runs one of the InnerLoops between two snapshots.
class StochasticMethod : public Method {
 protected:
  StochasticMethod(Problem &problem, const MethodSettings &settings, TermStream::Order order)
      : problem_(problem),
        settings_(settings),
        random_(settings.seed),
        terms_(problem.terms(), order, random_) {}

  // The penalty decides which form applies, so each restart must call this.
  void make_loops() {
    loops_.reset();  // returns its memory first
    LinearProblem *linear = problem_.linear();
    loops_ = linear != nullptr && linear->has_lazy_steps()
                 ? make_lazy_loops(*linear, terms_)
                 : make_dense_loops(problem_, terms_, settings_.batch_size);
  }

  [[nodiscard]] double steps_in_epoch() const {
    return static_cast<double>(problem_.terms()) / static_cast<double>(settings_.batch_size);
  }

  // Of the `wanted` variance-reduced steps, those that leave a pass for the snapshot after them.
  // Throws the Interruption for max_passes if that is none.
  [[nodiscard]] Index affordable_steps(double wanted) const {
    constexpr double kMostSteps = 0x1p62;
    const double passes = problem_.context().passes_left() - 1 - 1e-9;
    const double affordable = std::floor(passes * steps_in_epoch() / 2);
    if (wanted > 0 && affordable < 1) throw Interruption{VRS_STOPPED_MAX_PASSES, 0};
    return static_cast<Index>(std::clamp(std::min(wanted, affordable), 0.0, kMostSteps));
  }

  // Each such step takes its batch's gradient at two points.
  void count_steps(Index steps) {
    const double draws = static_cast<double>(steps) * static_cast<double>(settings_.batch_size);
    problem_.context().count_passes(2 * draws / static_cast<double>(problem_.terms()));
  }

  Problem &problem_;
  const MethodSettings &settings_;
  Random random_;
  TermStream terms_;
  std::unique_ptr<InnerLoops> loops_;
};

}  // namespace vrs
