#include "model/survival.hpp"

#include "algebra/vectors.hpp"
#include "base/error.hpp"
#include "base/quote.hpp"
#include "data/schema.hpp"
#include "model/predict.hpp"

namespace vrs {
namespace {

// A table's unseen strata are numbered after the model's, and only the first keeps its name.
std::string shown_stratum(const Dataset &data, std::int32_t stratum) {
  const SchemaColumn *column = data.schema ? data.schema->column_with(Role::kStratum) : nullptr;
  if (column == nullptr || stratum < column->level_count())
    return shown_code(data.schema.get(), Role::kStratum, stratum);
  const std::string first =
      quote_field(data.table_notes.columns[column - data.schema->columns().data()].first_unseen);
  return stratum == column->level_count() ? first : "unseen, as is " + first;
}

constexpr double kNoHazard = -kInfinity;  // its logarithm

Vector margins_at(LinearProblem &problem, const Vector &point, const Snapshot &known) {
  if (known.x == point) return known.margins;
  Vector margins;
  problem.find_margin_change(point, margins);
  if (const double *offsets = problem.responses().offsets)
    problem.kernels().add_scaled(1, offsets, margins.data(), length(margins));
  return margins;
}

Range steps_of_row(const BaselineHazard &hazard, const Dataset &data, Index row) {
  const std::int32_t stratum = data.strata.empty() ? 0 : data.strata[row];
  const auto [begin, end] = std::equal_range(hazard.strata.begin(), hazard.strata.end(), stratum);
  if (begin != end) return {begin - hazard.strata.begin(), end - hazard.strata.begin()};
  if (data.strata.empty()) {
    fail(VRS_ERROR_DATA,
         "the data has no strata, but the model was fitted with them; give each row its stratum");
  }
  fail(VRS_ERROR_DATA, "the stratum of row ", row + data.position_base, " is ",
       shown_stratum(data, stratum), "; it must be one that the model was fitted on");
}

}  // namespace

// A stratum without events gets one step of height 0, which tells it from one that was never seen.
BaselineHazard find_baseline_hazard(LinearProblem &problem, const Vector &point,
                                    const Snapshot &known) {
  const RiskSets &sets = *problem.responses().risk_sets;
  const Vector logs =
      RiskShares(sets, problem.kernels(), margins_at(problem, point, known)).log_hazards();
  BaselineHazard hazard;
  const auto add = [&](const RiskSets::Time &step, double log_hazard) {
    hazard.strata.push_back(step.stratum);
    hazard.times.push_back(step.time);
    hazard.log_hazards.push_back(log_hazard);
  };
  const std::vector<RiskSets::Time> &times = sets.times();
  auto eventless = sets.eventless().begin();
  for (Index begin = 0, end = 0; begin < length(times); begin = end) {
    for (; eventless != sets.eventless().end() && eventless->stratum < times[begin].stratum;
         ++eventless)
      add(*eventless, kNoHazard);
    while (end < length(times) && times[end].stratum == times[begin].stratum) ++end;
    double highest = kNoHazard;  // so that rounding never makes it fall
    for (Index k = end - 1; k >= begin; --k) {
      highest = std::max(highest, logs[k] + point.back());
      add(times[k], highest);
    }
  }
  for (; eventless != sets.eventless().end(); ++eventless) add(*eventless, kNoHazard);
  return hazard;
}

const BaselineHazard &hazard_of(const Model &model) {
  if (!model.hazard.times.empty()) return model.hazard;
  fail(VRS_ERROR_UNSUPPORTED, "this model, with loss ", model.loss,
       ", has no baseline hazard; only a fit with loss cox gives one");
}

void predict_survival(const Model &model, const Dataset &data, const double *times, Index count,
                      double *out) {
  const BaselineHazard &hazard = hazard_of(model);
  prediction_width(model, data, VRS_PREDICT_MARGIN);
  for (Index t = 0; t < count; ++t) {
    if (std::isnan(times[t]))
      fail(VRS_ERROR_ARGUMENT, "time ", t, " (from 0) is ", times[t], "; it must be a number");
  }
  for (Index i = 0; i < data.matrix.rows; ++i) steps_of_row(hazard, data, i);
  for (Index i = 0; i < data.matrix.rows; ++i) {
    const auto [begin, end] = steps_of_row(hazard, data, i);
    const double *steps = hazard.times.data();
    double margin = 0;
    row_margins(model, data, i, &margin);
    for (Index t = 0; t < count; ++t) {
      const Index passed = std::upper_bound(steps + begin, steps + end, times[t]) - steps;
      *out++ = passed == begin ? 1 : std::exp(-std::exp(hazard.log_hazards[passed - 1] + margin));
    }
  }
}

}  // namespace vrs
