#include "inference/row_statistics.hpp"

#include <cmath>

#include "base/names.hpp"
#include "fit/class_weights.hpp"
#include "inference/families.hpp"
#include "losses/loss_catalog.hpp"
#include "model/predict.hpp"
#include "options/setup.hpp"
#include "scores/scores.hpp"

namespace vrs {
namespace {

bool has_statistic(const Model &model, RowStatistic wanted) {
  if (wanted == RowStatistic::kWeight) return true;
  if (is_survival(find_loss(model.loss))) return false;
  // A classifier's mean response is a probability only under a link.
  if (wanted == RowStatistic::kResponse)
    return model.classes.empty() || link_of(model) != Link::kIdentity;
  return model.outputs == 1 && find_family(model.loss)->dispersion != Dispersion::kNone;
}

Vector prior_weights(const Model &model, const Dataset &data, Options options, Collective &ranks) {
  adopt_loss(model, options);
  Context context(1, {}, ranks);
  const ClassWeighted weighted(data, data_or_null(data.weights), options, context);
  const double *weights = weighted.values();
  return weights != nullptr ? Vector(weights, weights + data.matrix.rows)
                            : Vector(data.matrix.rows, 1);
}

Vector response_residuals(const Model &model, const Dataset &data) {
  const Index outputs = model.outputs;
  Vector residuals(checked_product(data.matrix.rows, outputs));
  predict(model, data, VRS_PREDICT_RESPONSE, residuals.data());
  for (double &residual : residuals) residual = -residual;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    if (model.classes.empty()) {
      residuals[row] += data.labels[row];
      continue;
    }
    // Of two classes, only the second has an output.
    const Index output = class_of_row(data, row, model.classes) - (outputs == 1 ? 1 : 0);
    if (output >= 0) residuals[row * outputs + output] += 1;
  }
  return residuals;
}

struct RowFit {
  double weight, loss, slope, information;

  [[nodiscard]] double statistic(RowStatistic wanted) const {
    if (wanted == RowStatistic::kWorkingWeight) return weight > 0 ? weight * information : 0;
    if (slope == 0) return 0;
    if (wanted == RowStatistic::kWorking) return -slope / information;
    if (weight == 0) return 0;
    if (wanted == RowStatistic::kPearson) return -slope * std::sqrt(weight / information);
    return std::copysign(std::sqrt(2 * weight * std::max(loss, 0.0)), -slope);
  }
};

}  // namespace

Vector row_statistics(const Model &model, const Dataset &data, const Options &options,
                      RowStatistic wanted, Collective &ranks) {
  if (!has_statistic(model, wanted)) {
    fail(VRS_ERROR_UNSUPPORTED, "loss ", model.loss, " has no ",
         split_names(kRowStatisticNames)[static_cast<int>(wanted)]);
  }
  if (!ranks.sharded()) check_scorable(model, data);  // a rank may have no rows
  if (wanted == RowStatistic::kResponse) return response_residuals(model, data);
  Vector values = prior_weights(model, data, options, ranks);
  if (wanted == RowStatistic::kWeight) return values;

  RowLoss loss = choose_loss(options_of(model), baseline_kernels());
  const auto expected_curvature = find_family(model.loss)->information;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    double margin = 0;
    row_margins(model, data, row, &margin);
    double target = data.labels[row];
    if (!model.classes.empty()) target = class_of_row(data, row, model.classes) == 1 ? 1 : -1;
    RowFit fit{values[row], 0, 0, 0};
    const LossBlock block{
        1,      1, &margin, &target, nullptr, 1, loss.parameter(), &fit.slope, &fit.information,
        nullptr};
    fit.loss = loss.evaluate(block, row).value;
    if (expected_curvature != nullptr)
      fit.information = expected_curvature(margin, loss.parameter());
    values[row] = fit.statistic(wanted);
  }
  return values;
}

}  // namespace vrs
