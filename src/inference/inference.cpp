#include "inference/inference.hpp"

#include <utility>

#include "algebra/vectors.hpp"
#include "fit/stop_signal.hpp"
#include "inference/distributions.hpp"
#include "inference/finite_part.hpp"
#include "inference/layout.hpp"
#include "inference/risk_terms.hpp"
#include "options/setup.hpp"
#include "scores/scores.hpp"

namespace vrs {
namespace {

// Of the numbers in the largest dense array: 512 MB, and about a minute of work.
constexpr double kMostDenseEntries = 8192.0 * 8192;

class Analysis {
 public:
  Analysis(const Machine &machine, const InferenceRequest &request, const Family &family)
      : machine_(machine),
        request_(request),
        family_(family),
        fitted_(machine, request.model, request.data, request.weights, request.options, family),
        responses_(fitted_.responses()) {
    const Vector &shares = responses_.null_intercepts;  // rise with the classes' weights
    if (responses_.outputs > 1)
      contrasts_ = {responses_.outputs,
                    std::max_element(shares.begin(), shares.end()) - shares.begin()};
    if (request.kind == VRS_COVARIANCE_CLUSTERED) {
      clusters_ = group_by_cluster(request.data, responses_, request.clusters,
                                   machine.context.collective());
    }
  }

  void run(Inference &result) {
    find_information();
    RowScores scores(machine_, *columns_, information_, fitted_.slopes(), contrasts_);
    check_minimum(scores.newton_decrement());
    const Summary summary = summarise();
    const Index cols = request_.model.cols;
    result.covariance = Covariance(machine_, *columns_, information_, contrasts_, find_meat(scores),
                                   covariance_scale(summary), [&](Index output, Index coordinate) {
                                     return output * (cols + 1) + column_of(coordinate);
                                   });
    result.summary = summary;
    result.has_intercept = fitted_.has_intercept();
  }

 private:
  // The model's; the constant follows its last.
  [[nodiscard]] Index column_of(Index coordinate) {
    return coordinate < fitted_.passes().matrix().cols
               ? fitted_.design().original_column(coordinate)
               : request_.model.cols;
  }

  void reserve_dense_arrays(const ColumnLayout &layout) {
    const Index side = contrasts_.count() * length(layout.rest);
    const Index levels = length(layout.levels.coordinates);
    const double entries = static_cast<double>(side) *
                           static_cast<double>(contrasts_.outputs * length(layout.rest) + levels);
    if (static_cast<double>(side) * static_cast<double>(side + levels) > kMostDenseEntries) {
      fail(VRS_ERROR_LIMIT, "the covariance has ", side, " unknowns beside ", levels,
           " levels or strata; the unknowns times the sum of both must be at most ",
           static_cast<Index>(kMostDenseEntries));
    }
    // The factor and a sum with its copy; the means and F, and for a sandwich their counterparts.
    const double copies = request_.kind == VRS_COVARIANCE_MODEL ? 2 : 4;
    memory_.emplace(
        machine_.context,
        3 * Triangle::bytes_for(side + 2) + OuterSum::bytes_for(side) + 8 * copies * entries,
        "its covariance");
  }

  // The columns are settled under one weight a row. A loss whose margins interact then forms its
  // own information in them.
  void find_information() {
    Vector shares(responses_.outputs > 1 ? request_.data.matrix.rows : 0);
    for (Index i = 0; i < length(shares); ++i) shares[i] = responses_.share(i);
    const Vector &own = fitted_.information();
    const Vector &weights = responses_.outputs > 1 ? shares : own;
    ColumnLayout layout = lay_out_columns(machine_, fitted_, weights);
    reserve_dense_arrays(layout);
    columns_.emplace(machine_, fitted_.passes().matrix(), std::move(layout));
    information_ = factor_information(machine_, *columns_, weights);
    check_regular();
    const RiskShares *risks = fitted_.risk_shares();
    if (responses_.outputs == 1 && risks == nullptr) return;
    Triangle coupled = risks != nullptr ? risk_information(machine_, *columns_, *risks, own)
                                        : softmax_information(machine_, *columns_, own, contrasts_);
    information_ = refactor_information(machine_, std::move(information_), std::move(coupled));
    check_regular();
  }

  void check_regular() {
    if (information_.singular_place < 0) return;
    const Index column = column_of(columns_->layout().rest[information_.singular_place]);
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

  [[nodiscard]] Summary summarise() const {
    const auto contrasts = static_cast<double>(contrasts_.count());
    const Mask &aliased = information_.aliased;
    Summary summary;
    summary.rows = fitted_.rows();
    summary.rank = contrasts * static_cast<double>(std::count(aliased.begin(), aliased.end(), 0) +
                                                   length(information_.level_squares));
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

  std::optional<Meat> find_meat(RowScores &scores) const {
    if (request_.kind == VRS_COVARIANCE_MODEL) return std::nullopt;
    if (const RiskShares *risks = fitted_.risk_shares())
      return risk_meat(machine_, *columns_, *risks, clusters_ ? &*clusters_ : nullptr);
    return clusters_ ? scores.by_cluster(*clusters_) : scores.by_row();
  }

  // The information is a mean over the weight, which cancels in a sandwich.
  [[nodiscard]] double covariance_scale(const Summary &summary) const {
    if (request_.kind == VRS_COVARIANCE_MODEL) return summary.dispersion / responses_.total_weight;
    if (!clusters_) return 1;
    const auto count = static_cast<double>(clusters_->count());
    if (!family_.corrects_for_rank) return count / (count - 1);
    return summary.residual_df > 0 ? count / (count - 1) * (summary.rows - 1) / summary.residual_df
                                   : kNaN;
  }

  Machine machine_;
  const InferenceRequest &request_;
  const Family &family_;
  FittedRows fitted_;
  const Responses &responses_;
  Contrasts contrasts_;
  std::optional<RowClusters> clusters_;
  std::optional<Reservation> memory_;
  std::optional<WorkingColumns> columns_;
  Information information_;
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

// An undetermined estimate stays where the fit stopped, and has no variance.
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
    const Machine machine{context, choose_kernels(options, ranks)};
    if (const std::optional<FinitePart> part = find_finite_part(bound, context)) {
      Analysis(machine,
               {part->model, request.data, part->options, request.kind, request.clusters,
                part->weights.data()},
               family)
          .run(result);
      adopt_estimates(*part, result);
    } else {
      Analysis(machine, bound, family).run(result);
    }
  } catch (const Interruption &interruption) {
    result.status = interruption.status;
  }
  ranks.sum(0);  // shows that no rank has failed since the exchange before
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
    if (wanted == EstimateValue::kPValue)
      out[at] = two_sided_p_value(statistic, inference.summary.test_df);
    if (wanted == EstimateValue::kAliased) out[at] = 0;
  }
  for (const Index at : inference.undetermined) {
    if (wanted == EstimateValue::kAliased) out[at] = 0;
  }
}

}  // namespace vrs
