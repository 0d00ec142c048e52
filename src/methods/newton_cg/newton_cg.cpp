// The leanest engine: TruncatedNewton under a diagonal preconditioner. It needs only products with
// the Hessian, so it solves any problem, sharded or not.
//
// Model and step: see newton_loop/truncated_newton.hpp.
// Source: as in LIBLINEAR (Hsia, Chiang and Lin, 2018), but with the diagonal of the centred
//         columns.
#include "methods/driver/engine.hpp"
#include "methods/newton_loop/truncated_newton.hpp"

namespace vrs {
namespace {

double newton_cg_bytes(const Profile &profile) {
  constexpr double kVectors = 17;  // the model, its face, the solver and the preconditioner
  return 8 * kVectors * profile.dimension();
}

// Measured on well-scaled sets. Dense columns are correlated, classes need an iteration each to
// part, and every change of a lasso's face starts the iterations again.
Forecast newton_cg_forecast(const Profile &profile) {
  constexpr double kPassesAnOutput = 100;
  constexpr double kPassesWithKinks = 200;
  constexpr double kPassesARoot = 35;  // of the stiffness (news20-counts)
  // Coordinates find a face sooner, wherever they can run.
  if (profile.has(kFiniteSum) || (profile.has(kKinks) && !profile.has(kShards))) return {};
  const double usual = std::max({kPassesAnOutput * profile.shape.outputs,
                                 kPassesARoot * std::sqrt(profile.stiffness),
                                 profile.has(kKinks) ? kPassesWithKinks : 0});
  if (profile.stiffness == 0 || profile.has(kKinks) || profile.has(kNoRidge)) return {usual};
  // A ridge near the top of the spectrum, as at the start of a path, leaves little to iterate on.
  // The rows' stiffnesses add up to the Hessian's trace over the ridge.
  constexpr double kTopShareOfTrace = 0.03;  // between that of text and that of genes
  // No ridge holds an unpenalised column, so each adds an eigenvalue of its own.
  const double condition =
      1 + profile.free_columns + kTopShareOfTrace * profile.shape.rows * profile.stiffness;
  constexpr double kPassesAtBest = 4;  // a Newton step, with its diagonal and its snapshot
  return {std::min(usual, kPassesAtBest * condition)};
}

class NewtonCg : public TruncatedNewton {
 public:
  explicit NewtonCg(Problem &problem)
      : TruncatedNewton(problem),
        problem_(problem),
        memory_(problem.context(), newton_cg_bytes(profile_of(problem)), "method newton_cg") {}

  [[nodiscard]] const char *name() const override { return kNewtonCg.name; }

 private:
  // The diagonal follows its mask, so one serves every face of a model.
  Preconditioner precondition(const Snapshot &at, const MarginHessian *rows, const Mask &mask,
                              bool again) override {
    if (!again)
      diagonal_ = rows != nullptr ? problem_.linear()->preconditioner(*rows, mask)
                                  : problem_.preconditioner(at, mask);
    return {std::ref(diagonal_)};
  }

  Problem &problem_;
  Reservation memory_;
  Operator diagonal_;
};

std::unique_ptr<Method> make_newton_cg(Problem &problem, const MethodSettings & /*settings*/) {
  return std::make_unique<NewtonCg>(problem);
}

}  // namespace

const Engine kNewtonCg = {"newton_cg",
                          kFiniteSum | kAnyLoss | kAnyPenalty | kRowsInPasses,
                          no_obstacle,
                          newton_cg_bytes,
                          newton_cg_forecast,
                          make_newton_cg,
                          true,
                          ""};

}  // namespace vrs
