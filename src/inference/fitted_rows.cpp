#include "inference/fitted_rows.hpp"

#include "algebra/vectors.hpp"
#include "options/setup.hpp"
#include "path/path.hpp"

namespace vrs {
namespace {

// The supremum of Cox's log partial likelihood, from which its loss is measured. It is approached
// as each time's events come to hold all of the risk, in equal margins.
double saturated_partial_likelihood(const RiskSets &sets) {
  return -sum_over(length(sets.times()), [&](Index k) {
    const double weight = sets.times()[k].weight * sets.total_weight();
    const Index terms = sets.ties() == Ties::kEfron ? sets.events(k).size() : 1;
    const auto count = static_cast<double>(terms);
    return weight / count * sum_over(terms, [&](Index l) {
             return std::log(weight * static_cast<double>(l + 1) / count);
           });
  });
}

}  // namespace

template <class Term>
double FittedRows::total(const Term &term) const {
  CompensatedSum sum;
  context_.for_each(matrix_.rows, [&](Index i) {
    if (responses_.weight(i) > 0) sum.add(term(i));
  });
  return context_.collective().sum(sum.value());
}

FittedRows::FittedRows(Context &context, const Model &model, const Dataset &data,
                       const double *weights, const Options &options, const Family &family)
    : context_(context),
      kernels_(choose_kernels(options, context.collective())),
      options_(options),
      family_(family),
      design_(data, options),
      matrix_(agreed_matrix(model)),
      loss_(choose_loss(options, kernels_)),
      weights_(data, weights != nullptr ? weights : data_or_null(data.weights), options, context),
      responses_(data, weights_.values(), loss_, context.collective()),
      memory_(context,
              design_.bytes() + responses_.bytes() +
                  8.0 * static_cast<double>((4 * responses_.outputs + 6) *
                                            (matrix_.rows + matrix_.cols)),
              "its rows' scores"),
      problem_(context, kernels_, matrix_, data.largest, responses_, loss_, options.intercept) {
  if (responses_.classes != model.classes)
    fail(VRS_ERROR_DATA, "the data's classes are not the model's; pass the data of the fit");
  Vector point = point_of(model);
  problem_.use_precise_passes();
  rows_ = total([](Index /*row*/) { return 1.0; });
  null_deviance_ = has_intercept() ? 2 * responses_.total_weight * fit_intercepts()
                                   : deviance_at(Vector(point.size(), 0));
  deviance_ = deviance_at(std::move(point));
  if (!std::isfinite(deviance_))
    fail(VRS_ERROR_DATA, "the model's loss overflows on this data; pass the data of the fit");
  if (family.information == nullptr) return;
  context.for_each(matrix_.rows, [&](Index i) {
    const double share = responses_.share(i);
    at_.second[i] = share > 0 ? share * family.information(at_.margins[i], loss_.parameter()) : 0;
  });
}

bool FittedRows::has_intercept() const { return options_.intercept && !loss_.spans_rows(); }

MatrixView FittedRows::agreed_matrix(const Model &model) {
  MatrixView matrix = design_.matrix();
  Index cols = design_.data().matrix.cols;
  if (Collective &ranks = context_.collective(); ranks.sharded())
    cols = matrix.cols = agree_on_problem(design_.data(), options_, ranks);
  if (cols != model.cols) {
    fail(VRS_ERROR_DATA, "the data has ", cols, " columns and the model ", model.cols,
         "; pass the data of the fit");
  }
  return matrix;
}

Vector FittedRows::point_of(const Model &model) const {
  Vector point(matrix_.cols * model.outputs, 0);
  for (Index j = 0; j < matrix_.cols; ++j) {
    const Index place = model.place_of(design_.original_column(j));
    for (Index k = 0; place >= 0 && k < model.outputs; ++k)
      point[j * model.outputs + k] = model.coefficient(k, place);
  }
  point.insert(point.end(), model.intercepts.begin(), model.intercepts.end());
  if (options_.intercept || largest_magnitude(model.intercepts) == 0) return point;
  fail(VRS_ERROR_OPTION, "intercept is false, but the model has one; pass the options of the fit");
}

double FittedRows::deviance_at(Vector point) {
  at_.x = std::move(point);
  at_.loss = kNaN;
  problem_.evaluate(at_);
  return 2 * responses_.total_weight * at_.loss;
}

// The mean loss of a fit with no columns. Beside offsets it has no closed form.
double FittedRows::fit_intercepts() {
  Dataset bare;
  bare.storage.offsets.assign(matrix_.rows + 1, 0);
  bare.matrix = {matrix_.rows, 0, bare.storage.offsets.data()};
  bare.labelled = design_.data().labelled;
  bare.labels = design_.data().labels;
  bare.offsets = design_.data().offsets;
  Options plain = options_;
  plain.penalty_factors.clear();
  plain.groups.clear();
  plain.group_weights.clear();
  plain.class_weights.clear();
  plain.class_weight = "equal";
  plain.standardize = plain.group_classes = plain.group_factors = false;
  plain.start = nullptr;
  static_cast<MethodSettings &>(plain) = {};
  const Design design(bare, plain);
  const Report report =
      LinearFitter(design, plain, responses_.weights, &context_.collective()).fit({0, 0}).report;
  if (ends_call(report.status)) throw Interruption{report.status, 0};
  return report.status == VRS_OK ? report.loss : kNaN;
}

double FittedRows::pearson_statistic() const {
  return responses_.total_weight * total([&](Index i) {
           return at_.first[i] == 0 ? 0 : at_.first[i] * (at_.first[i] / at_.second[i]);
         });
}

double FittedRows::log_likelihood() const {
  if (responses_.risk_sets)
    return saturated_partial_likelihood(*responses_.risk_sets) - deviance_ / 2;
  if (family_.saturated == nullptr) return kNaN;
  double scale = 1;
  if (family_.scale == LikelihoodScale::kDeviancePerRow) scale = deviance_ / rows_;
  if (family_.scale == LikelihoodScale::kDeviancePerWeight)
    scale = deviance_ / responses_.total_weight;
  if (scale == 0) return kInfinity;
  const Dataset &data = design_.data();
  const double saturated = total([&](Index i) {
    const double weight = responses_.weight(i);
    return family_.saturated({data.labels[i], weight, data.trials.empty() ? weight : data.trials[i],
                              scale, loss_.parameter()});
  });
  return saturated - deviance_ / (2 * scale);
}

double FittedRows::margin_squares() const {
  const Index outputs = responses_.outputs;
  return total([&](Index i) {
    return sum_over(outputs, [&](Index k) {
      return at_.second[i * outputs + k] * square(at_.margins[i * outputs + k]);
    });
  });
}

}  // namespace vrs
