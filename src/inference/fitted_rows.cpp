#include "inference/fitted_rows.hpp"

#include "algebra/vectors.hpp"
#include "inference/risk_terms.hpp"
#include "options/setup.hpp"
#include "path/path.hpp"

namespace vrs {

template <class Term>
double FittedRows::total(const Term &term) const {
  CompensatedSum sum;
  machine_.context.for_each(matrix_.rows, [&](Index i) {
    if (responses_.weight(i) > 0) sum.add(term(i));
  });
  return machine_.context.collective().sum(sum.value());
}

FittedRows::FittedRows(const Machine &machine, const Model &model, const Dataset &data,
                       const double *weights, const Options &options, const Family &family)
    : machine_(machine),
      options_(options),
      family_(family),
      design_(data, options),
      matrix_(agreed_matrix(model)),
      loss_(choose_loss(options, machine.kernels)),
      weights_(data, weights != nullptr ? weights : data_or_null(data.weights), options,
               machine.context),
      responses_(data, weights_.values(), loss_, machine.context.collective()),
      memory_(machine.context,
              design_.bytes() + responses_.bytes() +
                  8.0 * static_cast<double>((4 * responses_.outputs + 6) *
                                            (matrix_.rows + matrix_.cols)),
              "its rows' scores"),
      passes_(machine.context, machine.kernels, matrix_, data.largest, responses_.outputs) {
  if (responses_.classes != model.classes)
    fail(VRS_ERROR_DATA, "the data's classes are not the model's; pass the data of the fit");
  if (responses_.risk_sets) shares_.emplace(*responses_.risk_sets, machine.kernels);
  read_point(model);
  rows_ = total([](Index /*row*/) { return 1.0; });
  null_deviance_ = 2 * responses_.total_weight *
                   (has_intercept() ? fit_intercepts() : evaluate(Vector(point_.size(), 0)));
  deviance_ = 2 * responses_.total_weight * evaluate(point_);
  if (!std::isfinite(deviance_))
    fail(VRS_ERROR_DATA, "the model's loss overflows on this data; pass the data of the fit");
  if (family.information == nullptr) return;
  machine.context.for_each(matrix_.rows, [&](Index i) {
    const double share = responses_.share(i);
    information_[i] = share > 0 ? share * family.information(margins_[i], loss_.parameter()) : 0;
  });
}

MatrixView FittedRows::agreed_matrix(const Model &model) {
  MatrixView matrix = design_.matrix();
  Index cols = design_.data().matrix.cols;
  if (Collective &ranks = machine_.context.collective(); ranks.sharded())
    cols = matrix.cols = agree_on_problem(design_.data(), options_, ranks);
  if (cols != model.cols) {
    fail(VRS_ERROR_DATA, "the data has ", cols, " columns and the model ", model.cols,
         "; pass the data of the fit");
  }
  return matrix;
}

void FittedRows::read_point(const Model &model) {
  point_.assign(matrix_.cols * model.outputs, 0);
  for (Index j = 0; j < matrix_.cols; ++j) {
    const Index place = model.place_of(design_.original_column(j));
    for (Index k = 0; place >= 0 && k < model.outputs; ++k)
      point_[j * model.outputs + k] = model.coefficient(k, place);
  }
  point_.insert(point_.end(), model.intercepts.begin(), model.intercepts.end());
  if (options_.intercept || largest_magnitude(model.intercepts) == 0) return;
  fail(VRS_ERROR_OPTION, "intercept is false, but the model has one; pass the options of the fit");
}

// The mean loss. It is taken at the rounded margins, and with one output its parabola there makes
// up for what they lack.
double FittedRows::evaluate(const Vector &point) {
  constexpr Index kBlock = 4096;
  Vector low;
  passes_.multiply_precisely(point, responses_.offsets, margins_, low);
  if (shares_) {
    shares_->evaluate(margins_);
    shares_->find_slopes(slopes_, information_);
    return shares_->loss();
  }
  const Index outputs = responses_.outputs;
  slopes_.resize(margins_.size());
  information_.resize(margins_.size());
  CompensatedSum loss;
  for (Index begin = 0; begin < matrix_.rows; begin += kBlock) {
    const Index start = begin * outputs;
    const double *weights = responses_.weights != nullptr ? responses_.weights + begin : nullptr;
    const LossBlock block{std::min(kBlock, matrix_.rows - begin),
                          outputs,
                          &margins_[start],
                          responses_.targets + begin,
                          weights,
                          responses_.weight_scale,
                          loss_.parameter(),
                          &slopes_[start],
                          &information_[start],
                          nullptr};
    loss.add(loss_.evaluate(block, begin).value);
    machine_.context.poll();
  }
  for (Index i = 0; outputs == 1 && i < matrix_.rows; ++i) {
    if (responses_.weight(i) == 0) continue;
    loss.add(low[i] * (slopes_[i] + information_[i] * low[i] / 2));
    slopes_[i] += information_[i] * low[i];
  }
  const double mean = machine_.context.collective().sum(loss.value());
  return loss_.custom() ? mean : std::max(mean, 0.0);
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
      LinearFitter(design, plain, responses_.weights, &machine_.context.collective())
          .fit({0, 0})
          .report;
  if (ends_call(report.status)) throw Interruption{report.status, 0};
  return report.status == VRS_OK ? report.loss : kNaN;
}

double FittedRows::pearson_statistic() const {
  return responses_.total_weight * total([&](Index i) {
           return slopes_[i] == 0 ? 0 : slopes_[i] * (slopes_[i] / information_[i]);
         });
}

double FittedRows::log_likelihood() const {
  if (shares_) return saturated_partial_likelihood(*responses_.risk_sets) - deviance_ / 2;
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
      return information_[i * outputs + k] * square(margins_[i * outputs + k]);
    });
  });
}

}  // namespace vrs
