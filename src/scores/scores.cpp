#include "scores/scores.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/vectors.hpp"
#include "base/error.hpp"
#include "data/schema.hpp"
#include "losses/loss_catalog.hpp"
#include "model/predict.hpp"
#include "options/setup.hpp"

namespace vrs {
namespace {

// Probabilities are kept this far from 0 and 1, so that one confident miss cannot decide alone.
constexpr double kSmallestProbability = 1e-5;
constexpr Index kMarginsInBlock = 1024;

// Fails unless the model has the measure.
Options scoring_options(const Model &model, Measure measure) {
  Options options = options_of(model);
  const LossTraits *loss = built_in_loss(options);
  if (!has_measure(loss, measure))
    fail(VRS_ERROR_UNSUPPORTED, explain_missing_measure(loss, measure));
  if (loss == nullptr && measure == kDeviance) {
    fail(VRS_ERROR_UNSUPPORTED, "a model does not keep its loss callback, and so has no deviance; ",
         "use squared_error or absolute_error");
  }
  return options;
}

// The rows that have weight, once it is clear that the model can score them.
Buffer<Index> rows_to_score(const Model &model, const Dataset &data) {
  check_scorable(model, data);
  Buffer<Index> rows;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    if (row_weight(data, row) > 0) rows.push_back(row);
  }
  return rows;
}

Vector margins_of_rows(const Model &model, const Dataset &data, const Buffer<Index> &rows) {
  const Index outputs = model.outputs;
  Vector margins(checked_product(length(rows), outputs));
  for (Index i = 0; i < length(rows); ++i) {
    row_margins(model, data, rows[i], &margins[i * outputs]);
    if (std::isfinite(sum_over(outputs, [&](Index k) { return 0 * margins[i * outputs + k]; })))
      continue;
    fail(VRS_ERROR_DATA, "the margin of row ", rows[i] + data.position_base, " overflows");
  }
  return margins;
}

[[noreturn]] void refuse_to_score(Measure measure) {
  fail(VRS_ERROR_DATA, "the data has no ", kMeasureNames[measure], ", which needs ",
       what_is_needed(measure));
}

}  // namespace

Index class_of_row(const Dataset &data, Index row, const Vector &classes) {
  const auto found = std::lower_bound(classes.begin(), classes.end(), data.labels[row]);
  if (found != classes.end() && *found == data.labels[row]) return found - classes.begin();
  if (row_weight(data, row) == 0) return -1;
  const auto shown = [&](double label) {
    return shown_code(data.schema.get(), Role::kTarget, label);
  };
  fail(VRS_ERROR_DATA, "the label of row ", row + data.position_base, " is ",
       shown(data.labels[row]), "; it must be one of the model's ", length(classes), " classes, ",
       shown(classes.front()), classes.size() == 2 ? " and " : " to ", shown(classes.back()));
}

void check_scorable(const Model &model, const Dataset &data) {
  check_same_encoding(model, data);
  prediction_width(model, data, VRS_PREDICT_MARGIN);
  if (!data.labelled)
    fail(VRS_ERROR_DATA, "the data has no labels; a score needs one for each row");
  if (std::count(data.weights.begin(), data.weights.end(), 0.0) == data.matrix.rows)
    fail(VRS_ERROR_DATA, "the data has no row with weight; a score needs one");
  // Other labels must lie in the loss's domain, as for a fit.
  if (const LossTraits *loss = find_loss(model.loss); loss != nullptr && !has_classes(loss)) {
    Collective alone;
    const Responses checked(data, data_or_null(data.weights),
                            choose_loss(options_of(model), baseline_kernels()), alone);
  }
}

const LossTraits *built_in_loss(const Options &options) {
  return options.custom_loss.function != nullptr ? nullptr : find_loss(options.loss);
}

void adopt_loss(const Model &model, Options &options) {
  options.loss = model.loss;
  static_cast<LossParameters &>(options) = model;
}

Options options_of(const Model &model) {
  Options options;
  adopt_loss(model, options);
  options.instruction_set = "baseline";  // as for predictions: the same on every processor
  return options;
}

Scorer::Scorer(const Dataset &data, const Buffer<Index> &rows, const Options &options,
               const Vector &classes, const double *training)
    : rows_(rows),
      options_(options),
      traits_(built_in_loss(options)),
      targets_(rows.size()),
      shares_(rows.size()) {
  if (traits_ != nullptr) {
    Collective alone;
    const Kernels &kernels = choose_kernels(options, alone);
    const RowLoss loss = choose_loss(options, kernels);
    if (loss.spans_rows()) {
      grouped_.emplace(data, rows, training, ties_of(loss.parameter()), kernels);
      concordance_.emplace(data, rows);
    }
    loss_ = loss.kernels();
    parameter_ = loss.parameter();
    if (traits_->labels == LabelKind::kClasses) outputs_ = length(classes);
  }
  weight_ = sum_over(length(rows), [&](Index i) { return row_weight(data, rows[i]); });
  for (Index i = 0; i < length(rows); ++i) {
    targets_[i] = data.labelled ? data.labels[rows[i]] : 0;
    shares_[i] = row_weight(data, rows[i]) / weight_;
  }
  if (has_classes(traits_)) encode_classes(data, classes);
  const bool two_kinds = has_measure(traits_, kAuc);
  for (Index i = 0; two_kinds && i < length(rows); ++i) {
    const double chance = std::max(targets_[i], 0.0);  // of -1 or +1, or of a proportion
    positives_.push_back(shares_[i] * chance);
    negatives_.push_back(shares_[i] * (1 - chance));
  }
  block_ = std::max<Index>(1, kMarginsInBlock / outputs_);
  for (Vector *array : {&first_, &second_, &spare_}) array->resize(block_ * outputs_);
}

void Scorer::encode_classes(const Dataset &data, const Vector &classes) {
  for (Index i = 0; i < length(rows_); ++i) {
    const auto place = static_cast<double>(class_of_row(data, rows_[i], classes));
    targets_[i] = outputs_ > 1 ? place : 2 * place - 1;
  }
}

// The block's summed loss. Leaves its slopes in first_ and its curvatures in second_.
double Scorer::evaluate(Index begin, Index count, const double *margins, bool weighted) {
  return loss_
      ->evaluate({count, outputs_, margins, &targets_[begin], weighted ? &shares_[begin] : nullptr,
                  1, parameter_, first_.data(), second_.data(), nullptr})
      .value;
}

double Scorer::evaluate_callback(Index begin, Index count, const double *margins) {
  const Callback<vrs_loss_fn> &loss = options_.custom_loss;
  if (loss.function == nullptr) return kNaN;
  std::fill(spare_.begin(), spare_.end(), kNaN);
  const std::int32_t code =
      loss.function(loss.user, count, &rows_[begin], &targets_[begin], margins, spare_.data(),
                    first_.data(), options_.custom_loss_has_second ? second_.data() : nullptr);
  if (code != 0) fail(VRS_ERROR_CALLBACK, "the loss callback returned ", code, " on held-out rows");
  return sum_over(count, [&](Index i) {
    return std::isfinite(spare_[i]) ? shares_[begin + i] * spare_[i] : kInfinity;
  });
}

void Scorer::add_responses(Index begin, Index count, const double *margins, Sums &sums) {
  sums[kDeviance] += 2 * (loss_ != nullptr ? evaluate(begin, count, margins, true)
                                           : evaluate_callback(begin, count, margins));
  std::copy_n(margins, count, spare_.data());
  if (traits_ != nullptr && traits_->link != Link::kIdentity) {
    for (Index i = 0; i < count; ++i) apply_link(traits_->link, &spare_[i], 1);
  }
  const auto miss = [&](Index i) { return std::abs(targets_[begin + i] - spare_[i]); };
  const double *shares = &shares_[begin];
  sums[kSquaredError] += sum_over(count, [&](Index i) { return shares[i] * square(miss(i)); });
  sums[kAbsoluteError] += sum_over(count, [&](Index i) { return shares[i] * miss(i); });
}

// Under the logit link a slope is the error of a probability, and the other kind's is as large.
void Scorer::add_chances(Index begin, Index count, const double *margins, Sums &sums) {
  evaluate(begin, count, margins, false);
  const double *shares = &shares_[begin];
  sums[kSquaredError] +=
      2 * sum_over(count, [&](Index i) { return shares[i] * square(first_[i]); });
  sums[kAbsoluteError] +=
      2 * sum_over(count, [&](Index i) { return shares[i] * std::abs(first_[i]); });
  const double limit = std::log(1 / kSmallestProbability - 1);
  for (Index i = 0; i < count; ++i) spare_[i] = std::clamp(margins[i], -limit, limit);
  sums[kDeviance] += 2 * evaluate(begin, count, spare_.data(), true);
}

// The softmax's slopes are the errors of its probabilities, and `second` is those probabilities.
void Scorer::add_classes(Index begin, Index count, const double *margins, Sums &sums) {
  evaluate(begin, count, margins, false);
  CompensatedSum wrong;
  for (Index i = 0; i < count; ++i) {
    const double share = shares_[begin + i];
    const auto truth = static_cast<Index>(targets_[begin + i]);
    const double *misses = &first_[i * outputs_];
    const double chance =
        std::clamp(second_[i * outputs_ + truth], kSmallestProbability, 1 - kSmallestProbability);
    sums[kDeviance] -= 2 * share * std::log(chance);
    wrong.add(likeliest_class(margins + i * outputs_, outputs_) == truth ? 0 : share);
    sums[kSquaredError] += share * sum_over(outputs_, [=](Index k) { return square(misses[k]); });
    sums[kAbsoluteError] += 2 * share * std::abs(misses[truth]);
  }
  sums[kErrorRate] += wrong.value();
}

Scores Scorer::score_survival(const Vector &margins) {
  Scores scores;
  if (!grouped_ || !concordance_) return scores;
  const double events = grouped_->event_weight();
  scores[kDeviance] = {(*grouped_)(margins) / events, events};
  const double share = (*concordance_)({margins.begin(), margins.begin() + length(rows_)});
  scores[kConcordance] = {share, std::isnan(share) ? 0 : weight_};
  return scores;
}

Scores Scorer::operator()(const Vector &margins) {
  if (is_survival(traits_)) return score_survival(margins);
  Sums sums{};
  for (Index begin = 0; begin < length(rows_); begin += block_) {
    const Index count = std::min(block_, length(rows_) - begin);
    const double *block = &margins[begin * outputs_];
    if (outputs_ > 1) {
      add_classes(begin, count, block, sums);
    } else if (traits_ != nullptr && traits_->link == Link::kLogit) {
      add_chances(begin, count, block, sums);
    } else {
      add_responses(begin, count, block, sums);
    }
  }
  if (has_measure(traits_, kAuc)) {
    CompensatedSum wrong;
    for (Index i = 0; i < length(rows_); ++i)
      wrong.add((margins[i] > 0 ? negatives_ : positives_)[i]);
    sums[kErrorRate] = wrong.value();
    sums[kAuc] = area_under_curve(margins, positives_, negatives_);
  }

  Scores scores;
  for (int index = 0; index < kMeasures; ++index) {
    const auto measure = static_cast<Measure>(index);
    const bool no_pair = ranks_pairs(measure) && std::isnan(sums[measure]);
    if (has_measure(traits_, measure)) scores[measure] = {sums[measure], no_pair ? 0 : weight_};
  }
  return scores;
}

double score_model(const Model &model, const Dataset &data, Measure measure) {
  const Options options = scoring_options(model, measure);
  const Buffer<Index> rows = rows_to_score(model, data);
  Scorer scorer(data, rows, options, model.classes);
  const Score score = scorer(margins_of_rows(model, data, rows))[measure];
  if (!(score.weight > 0)) refuse_to_score(measure);
  return score.value;
}

RocCurve roc_of_model(const Model &model, const Dataset &data) {
  const Options options = scoring_options(model, kAuc);
  const Buffer<Index> rows = rows_to_score(model, data);
  const Scorer scorer(data, rows, options, model.classes);
  RocCurve curve = scorer.roc(margins_of_rows(model, data, rows));
  if (std::isnan(curve.false_positive_rates[0] + curve.true_positive_rates[0]))
    refuse_to_score(kAuc);
  return curve;
}

}  // namespace vrs
