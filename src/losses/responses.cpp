#include "losses/responses.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "algebra/vectors.hpp"
#include "data/schema.hpp"
#include "losses/labels.hpp"

namespace vrs {
namespace {

void insert_sorted(Vector &sorted, double value) {
  const auto place = std::lower_bound(sorted.begin(), sorted.end(), value);
  if (place == sorted.end() || *place != value) sorted.insert(place, value + 0.0);  // never -0
}

// Each rank writes its classes into a slot of its own, which a sum then hands to all.
Vector classes_of_all_ranks(const Vector &own, Collective &collective) {
  const auto slot = static_cast<Index>(collective.max(static_cast<double>(own.size()))) + 1;
  Vector slots(slot * collective.ranks(), 0);
  slots[slot * collective.rank()] = static_cast<double>(own.size());
  std::copy(own.begin(), own.end(), slots.begin() + slot * collective.rank() + 1);
  collective.sum(slots.data(), length(slots));
  Vector all;
  for (Index start = 0; start < length(slots); start += slot) {
    for (Index k = 1; k <= static_cast<Index>(slots[start]); ++k)
      insert_sorted(all, slots[start + k]);
  }
  return all;
}

}  // namespace

template <class Term>
double Responses::mean_of(Index rows, Collective &collective, const Term &term) const {
  return collective.sum(sum_over(rows, [&](Index i) { return weight(i) * term(i); })) /
         total_weight;
}

Responses::Responses(const Dataset &data, const double *row_weights, const RowLoss &row_loss,
                     Collective &collective)
    : RowWeights{row_weights}, targets(data.labels.data()), offsets(data_or_null(data.offsets)) {
  const Index rows = data.matrix.rows;
  const LossTraits &loss = row_loss.traits();
  if (!data.labelled && rows > 0) {
    if (!row_loss.custom())
      fail(VRS_ERROR_DATA, "the data has no labels; a fit needs one for each row");
    own_targets_.assign(rows, 0);
    targets = own_targets_.data();
  }
  std::array<double, 2> totals = {static_cast<double>(rows), static_cast<double>(rows)};
  if (weights != nullptr) {
    CompensatedSum sum;
    smallest_weight = kInfinity;
    for (Index i = 0; i < rows; ++i) {
      sum.add(weights[i]);
      if (weights[i] > 0) smallest_weight = std::min(smallest_weight, weights[i]);
    }
    totals[1] = sum.value();
  }
  collective.sum(totals.data(), totals.size());
  smallest_weight = -collective.max(-smallest_weight);
  total_weight = totals[1];
  if (totals[0] == 0) fail(VRS_ERROR_DATA, "the data has no rows; a fit needs at least one");
  if (total_weight == 0)
    fail(VRS_ERROR_DATA, "the weights are all 0; at least one must be positive");
  if (total_weight < 1 / kLargestRowValue) {
    fail(VRS_ERROR_DATA, "the weights sum to ", total_weight, "; the sum must be at least ",
         1 / kLargestRowValue);
  }
  if (loss.labels == LabelKind::kBinary || loss.labels == LabelKind::kClasses) {
    find_classes(data, loss, collective);
  }
  check_offsets(data);
  if (!row_loss.custom()) check_labels(loss, row_loss.parameter(), data, weights);
  find_risk_sets(data, row_loss, collective);
  weight_scale = 1 / total_weight;
  offset_size = std::sqrt(mean_of(rows, collective, [&](Index i) {
    return offsets != nullptr ? square(offsets[i * outputs]) : 0;
  }));
  null_intercepts.assign(outputs, 0);
  if (!row_loss.custom()) find_null_intercepts(rows, *row_loss.kernels(), collective);
}

void Responses::find_classes(const Dataset &data, const LossTraits &loss, Collective &collective) {
  const Index rows = data.matrix.rows;
  const bool binary = loss.labels == LabelKind::kBinary;
  const Index most = binary ? 2 : VRS_MAX_CLASSES;
  const double *labels = data.labels.data();
  double low = kNaN;
  double high = kNaN;
  for (Index i = 0; i < rows && length(classes) <= most; ++i) {
    // One test, not two branches: which of two known labels comes next is unpredictable.
    const int known = static_cast<int>(labels[i] == low) | static_cast<int>(labels[i] == high);
    if (known != 0 || weight(i) == 0) continue;
    insert_sorted(classes, labels[i]);
    low = classes.front();
    high = classes.back();
  }
  if (collective.sharded()) classes = classes_of_all_ranks(classes, collective);

  const auto shown = [&](int k) {
    return shown_code(data.schema.get(), Role::kTarget, classes[k]);
  };
  if (classes.size() == 1) {
    fail(VRS_ERROR_DATA, "the labels hold only one class, ", shown(0),
         weights != nullptr ? ", among the rows with positive weight" : "", "; loss ", loss.name,
         " needs two");
  }
  if (binary && classes.size() > 2) {
    fail(VRS_ERROR_DATA, "the labels hold three or more distinct values (", shown(0), ", ",
         shown(1), ", ", shown(2), "), but loss ", loss.name,
         " takes two classes; use loss multinomial for more, or squared for regression");
  }
  if (length(classes) > most) {
    fail(VRS_ERROR_LIMIT, "the labels hold more than ", most,
         " distinct values, the limit on classes; for regression use loss squared");
  }

  outputs = binary ? 1 : length(classes);
  own_targets_.resize(rows);
  targets = own_targets_.data();
  if (binary) {
    high = classes[1];
    for (Index i = 0; i < rows; ++i) own_targets_[i] = labels[i] == high ? 1 : -1;
    return;
  }
  for (Index i = 0; i < rows; ++i) {
    const auto place = std::lower_bound(classes.begin(), classes.end() - 1, labels[i]);
    own_targets_[i] = static_cast<double>(place - classes.begin());
  }
}

void Responses::check_offsets(const Dataset &data) {
  const Index needed = checked_product(data.matrix.rows, outputs);
  if (offsets != nullptr && length(data.offsets) != needed) {
    fail(VRS_ERROR_DATA, "the data has ", data.offsets.size(), " offsets, but ", data.matrix.rows,
         " rows of a model with ", outputs, " outputs need ", needed);
  }
}

void Responses::find_risk_sets(const Dataset &data, const RowLoss &loss,
                               const Collective &collective) {
  const char *name = loss.traits().name;
  if (!loss.spans_rows()) {
    if (data.events.empty() && data.strata.empty()) return;
    fail(VRS_ERROR_DATA, "the data has ", data.events.empty() ? "strata" : "events", ", but loss ",
         name, " would ignore them; they apply to loss cox");
  }
  if (collective.sharded()) {
    fail(VRS_ERROR_UNSUPPORTED, "loss ", name,
         " cannot be sharded, since its risk sets span the rows; fit it on one rank");
  }
  if (risk_sets.emplace(data, weights, ties_of(loss.parameter())).times().empty()) {
    fail(VRS_ERROR_DATA, "every row", weights != nullptr ? " with positive weight" : "",
         " is censored; loss ", name, " needs at least one event");
  }
}

void Responses::find_null_intercepts(Index rows, const LossKernels &loss, Collective &collective) {
  if (loss.traits.labels == LabelKind::kClasses) {
    for (Index i = 0; i < rows; ++i) null_intercepts[static_cast<Index>(targets[i])] += share(i);
    collective.sum(null_intercepts.data(), outputs);
    for (double &intercept : null_intercepts) intercept = loss.null_margin(intercept);
    remove_common_shift(null_intercepts.data(), outputs, outputs);
    return;
  }
  // The one offset that has the same effect on the mean response.
  const auto offset = [&](Index i) { return offsets != nullptr && weight(i) > 0 ? offsets[i] : 0; };
  double typical = 0;
  if (offset_size > 0 && loss.traits.link == Link::kLog) {
    double top = -kInfinity;
    for (Index i = 0; i < rows; ++i) top = weight(i) > 0 ? std::max(top, offset(i)) : top;
    top = collective.max(top);
    typical = top + std::log(mean_of(rows, collective, [&](Index i) {
                return std::exp(std::min(offset(i) - top, 0.0));
              }));
  } else if (offset_size > 0) {
    typical = mean_of(rows, collective, offset);
  }
  const double intercept =
      loss.null_margin(mean_of(rows, collective, [&](Index i) { return targets[i]; })) - typical;
  null_intercepts[0] = std::isfinite(intercept) ? intercept : 0;
}

}  // namespace vrs
