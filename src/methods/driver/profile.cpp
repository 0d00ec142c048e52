#include "methods/driver/profile.hpp"

#include <array>

#include "algebra/vectors.hpp"

namespace vrs {

const char *need_against(Feature feature) {
  switch (feature) {
    case kFiniteSum:
      return "a linear model";
    case kLossCallback:
      return "a built-in loss";
    case kOutputs:
      return "a loss with one output";
    case kKinks:
      return "l1 = 0 and no limits";
    case kGroups:
      return "a penalty without groups";
    case kNoRidge:
      return "l2 > 0";
    case kLinkedRows:
      return "a loss whose rows are independent";
    case kShards:
      break;
  }
  return "all rows on one rank: it cannot run sharded";
}

Profile profile_of(Problem &problem) {
  Profile profile;
  Context &context = problem.context();
  const auto note = [&](Feature feature, bool present) {
    profile.features |= present ? feature : 0U;
  };
  const LinearProblem *linear = problem.linear();
  note(kFiniteSum, linear == nullptr);
  note(kKinks, !problem.penalty().smooth());
  note(kGroups, problem.penalty().grouped());
  note(kNoRidge, problem.penalty().l2() == 0);
  note(kShards, context.collective().sharded());
  profile.unpenalised = problem.penalty().absent();
  profile.shape.rows = static_cast<double>(problem.terms());
  profile.shape.cols = static_cast<double>(problem.dimension());
  std::array<double, 2> peaks = {profile.shape.rows, -context.memory_left()};
  context.collective().max(peaks.data(), peaks.size());
  profile.own_rows = peaks[0];
  profile.memory = -peaks[1];
  if (linear == nullptr) return profile;
  note(kLossCallback, linear->loss().custom());
  note(kOutputs, linear->outputs() > 1);
  note(kLinkedRows, linear->loss().spans_rows());
  profile.shape = linear->shape();
  profile.free_columns =
      static_cast<double>(problem.penalty().free_count()) / profile.shape.outputs;
  profile.quadratic = linear->loss().quadratic();
  profile.split = {0, profile.shape.cols, profile.shape.entries,
                   linear->responses().terms_across_rows()};
  return profile;
}

void measure_stiffness(LinearProblem &problem, const Snapshot &at, Profile &profile) {
  // The forecast is only good to a factor of two anyway.
  constexpr Index kSampledRows = 64;
  constexpr Index kShortestStride = 16;
  if (profile.has(kNoRidge) || profile.has(kShards)) return;
  const Index outputs = problem.outputs();
  double squares = 0;
  double weight = 0;
  const auto add_row = [&](Index i, const RowEntries &row) {
    weight += problem.weight(i);
    row.for_nonzeros([&](Index j, double value) {
      if (problem.movable(j * outputs) && !problem.penalty().free_at(j * outputs))
        squares += problem.weight(i) * square(value) / problem.penalty().l2_at(j * outputs);
    });
  };
  problem.passes().for_rows(add_row, kShortestStride + problem.rows() / kSampledRows);
  const double curvature =
      profile.has(kOutputs) ? problem.loss().traits().curvature_bound / 2 : at.room;
  profile.stiffness = weight > 0 ? curvature * squares / weight / profile.shape.rows : 0;
}

void survey_columns(LinearProblem &problem, Profile &profile) {
  profile.split = size_of(problem, split_off_levels(problem, indices(problem.cols())));
}

}  // namespace vrs
