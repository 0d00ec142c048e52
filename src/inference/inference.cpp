#include "inference/inference.hpp"

#include <utility>

#include "algebra/vectors.hpp"
#include "fit/stop_signal.hpp"
#include "inference/finite_part.hpp"
#include "options/setup.hpp"
#include "scores/scores.hpp"

namespace vrs {
namespace {

class Analysis {
 public:
  Analysis(Context &context, const InferenceRequest &request, const Family &family)
      : request_(request),
        family_(family),
        fitted_(context, request.model, request.data, request.weights, request.options, family),
        responses_(fitted_.responses()) {
    if (request.kind == VRS_COVARIANCE_CLUSTERED) {
      clusters_ =
          group_by_cluster(request.data, responses_, request.clusters, context.collective());
    }
  }

  void run(Inference &result) {
    const bool sandwich = request_.kind != VRS_COVARIANCE_MODEL;
    const Information information(fitted_, sandwich);
    if (information.singular_column() >= 0) refuse_singular(information.singular_column());
    check_minimum(information.newton_decrement());
    const Summary summary = summarise(information);
    std::optional<Meat> meat;
    if (sandwich) meat = find_meat(fitted_, information.basis(), clusters_ ? &*clusters_ : nullptr);
    const auto position_of = [&, outputs = responses_.outputs](Index coordinate) {
      return coordinate % outputs * (request_.model.cols + 1) + model_column(coordinate / outputs);
    };
    result.covariance = Covariance(fitted_.problem(), information, std::move(meat),
                                   covariance_scale(summary), position_of);
    result.summary = summary;
    result.has_intercept = fitted_.has_intercept();
  }

 private:
  // The model's number for a column of the design. In both, the constant follows the last column.
  [[nodiscard]] Index model_column(Index column) {
    return column < fitted_.problem().cols() ? fitted_.design().original_column(column)
                                             : request_.model.cols;
  }

  [[noreturn]] void refuse_singular(Index design_column) {
    const Index column = model_column(design_column);
    const Index base = request_.data.text_index_base == 1 ? 1 : request_.data.position_base;
    fail(VRS_ERROR_UNSUPPORTED, "the data do not determine ",
         column == request_.model.cols ? "the intercept"
                                       : text("the coefficient of column ", column + base),
         ": on the rows where the loss is curved, it depends on the other columns; refit without "
         "it");
  }

  // The formulas hold only at the minimum, and a model that is a standard error from it was most
  // likely fitted to other data. The last term allows for a fit that is exact to rounding.
  void check_minimum(double decrement) const {
    constexpr double kToleranceSlack = 4;
    constexpr double kMarginRounding = 1e-6;
    const double share = std::max(1 / fitted_.rows(), kToleranceSlack * request_.options.tolerance);
    const double allowed = share * std::abs(fitted_.deviance()) / responses_.total_weight +
                           square(kMarginRounding) * fitted_.margin_squares();
    if (decrement <= allowed || request_.model.status == VRS_STOPPED_ILL_CONDITIONED) return;
    fail(VRS_ERROR_DATA,
         "the model is not the minimum for this data: its deviance could fall by about ",
         Roughly{decrement * responses_.total_weight},
         ". Pass the data, weights, offsets and options of a fit that converged");
  }

  [[nodiscard]] Summary summarise(const Information &information) const {
    const auto contrasts = static_cast<double>(information.contrasts());
    Summary summary;
    summary.rows = fitted_.rows();
    summary.rank = static_cast<double>(information.rank());
    summary.residual_df = contrasts * summary.rows - summary.rank;
    summary.null_df = contrasts * (summary.rows - (fitted_.has_intercept() ? 1 : 0));
    summary.deviance = fitted_.deviance();
    summary.null_deviance = fitted_.null_deviance();
    summary.log_likelihood = fitted_.log_likelihood();
    const double scales = family_.scale == LikelihoodScale::kOne ? 0 : 1;
    summary.aic = 2 * (summary.rank + scales - summary.log_likelihood);
    const bool estimated = family_.dispersion == Dispersion::kPearson;
    summary.test_df = estimated ? summary.residual_df : kInfinity;
    if (family_.dispersion == Dispersion::kOne) summary.dispersion = 1;
    if (estimated && summary.residual_df > 0)
      summary.dispersion = fitted_.pearson_statistic() / summary.residual_df;
    return summary;
  }

  // The information and the scores are divided by the total weight, which cancels in a sandwich.
  [[nodiscard]] double covariance_scale(const Summary &summary) const {
    if (request_.kind == VRS_COVARIANCE_MODEL) return summary.dispersion / responses_.total_weight;
    if (!clusters_) return 1;
    const auto count = static_cast<double>(clusters_->count());
    if (!family_.corrects_for_rank) return count / (count - 1);
    return summary.residual_df > 0 ? count / (count - 1) * (summary.rows - 1) / summary.residual_df
                                   : kNaN;
  }

  const InferenceRequest &request_;
  const Family &family_;
  FittedRows fitted_;
  const Responses &responses_;
  std::optional<RowClusters> clusters_;
};

void remove_outputs_mean(Model &model) {
  if (model.outputs == 1) return;
  remove_common_shift(model.intercepts.data(), model.outputs, model.outputs);
  for (Index place = 0; place < model.places(); ++place) {
    const double mean =
        sum_over(model.outputs, [&](Index k) { return model.coefficient(k, place); }) /
        static_cast<double>(model.outputs);
    for (Index k = 0; k < model.outputs; ++k)
      model.coefficients[k * model.places() + place] -= mean;
  }
}

double estimate_at(const Model &model, Index position) {
  const Index output = position / (model.cols + 1);
  const Index column = position % (model.cols + 1);
  if (column == model.cols) return model.intercepts[output];
  const Index place = model.place_of(column);
  return place < 0 ? 0 : model.coefficient(output, place);
}

// Takes the finite part's estimates. An undetermined one keeps the value at which the fit stopped,
// and has no variance.
void adopt_estimates(const FinitePart &part, Inference &result) {
  Model model = part.model;
  for (const Index column : part.undetermined) {
    const double stopped = estimate_at(result.model, column);
    if (column == model.cols) {
      model.intercepts[0] = stopped;
    } else {
      model.coefficients[model.place_of(column)] = stopped;
    }
  }
  remove_outputs_mean(model);
  result.model = std::move(model);
  result.undetermined = part.undetermined;
  result.covariance.withhold(part.undetermined);
}

}  // namespace

Inference infer(const InferenceRequest &request, Collective &ranks) {
  const Family &family = accept_request(request, ranks);
  Inference result;
  result.model = request.model;
  agree_on_model(result.model, ranks);
  remove_outputs_mean(result.model);

  StopSignal::Shared signals(request.options);
  StopSignal stop(signals, true);
  Options options = stop.bind(request.options);
  adopt_loss(request.model, options);
  options.method = "auto";  // for which a Design leaves out a dense matrix's zeros
  Context context(thread_count(options), limits_of(options), ranks);
  const InferenceRequest bound{request.model, request.data, options, request.kind,
                               request.clusters};
  context.set_interruptible(true);
  try {
    if (const std::optional<FinitePart> part = find_finite_part(bound, context)) {
      Analysis(context,
               {part->model, request.data, part->options, request.kind, request.clusters,
                part->weights.data()},
               family)
          .run(result);
      adopt_estimates(*part, result);
    } else {
      Analysis(context, bound, family).run(result);
    }
  } catch (const Interruption &interruption) {
    result.status = interruption.status;
  }
  ranks.sum(0);  // so that a failure on any rank since the last exchange reaches all
  return result;
}

void write_values(const Inference &inference, EstimateValue wanted, double *out) {
  const Model &model = inference.model;
  for (Index at = 0; at < inference.estimates(); ++at) {
    const bool absent = at % (model.cols + 1) == model.cols && !inference.has_intercept;
    out[at] = wanted == EstimateValue::kEstimate ? estimate_at(model, at) : kNaN;
    if (wanted == EstimateValue::kAliased) out[at] = absent || inference.status != VRS_OK ? 0 : 1;
  }
  const Covariance &covariance = inference.covariance;
  for (Index k = 0; k < length(covariance.positions()); ++k) {
    const Index at = covariance.positions()[k];
    const double error = std::sqrt(covariance.variances()[k]);
    const double statistic = estimate_at(model, at) / error;
    if (wanted == EstimateValue::kStandardError) out[at] = error;
    if (wanted == EstimateValue::kStatistic) out[at] = statistic;
    if (wanted == EstimateValue::kAliased) out[at] = 0;
  }
  for (const Index at : inference.undetermined) {
    if (wanted == EstimateValue::kAliased) out[at] = 0;
  }
}

}  // namespace vrs
