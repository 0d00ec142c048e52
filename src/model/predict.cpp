#include "model/predict.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "data/row_entries.hpp"
#include "losses/loss_catalog.hpp"

namespace vrs {
namespace {

double sigmoid(double margin) { return 1 / (1 + std::exp(-margin)); }

void softmax(double *margins, Index outputs) {
  const double highest = *std::max_element(margins, margins + outputs);
  double total = 0;
  for (Index k = 0; k < outputs; ++k) {
    margins[k] = margins[k] == highest ? 1 : std::exp(margins[k] - highest);
    total += margins[k];
  }
  for (Index k = 0; k < outputs; ++k) margins[k] /= total;
}

void check_compatible(const Model &model, const Dataset &data) {
  const MatrixView &matrix = data.matrix;
  if (matrix.offsets == nullptr && matrix.cols != model.cols) {
    fail(VRS_ERROR_DATA, "the data has ", matrix.cols, " columns and the model ", model.cols,
         "; dense data must have the model's width");
  }
  if (!data.offsets.empty() && length(data.offsets) / matrix.rows != model.outputs) {
    fail(VRS_ERROR_DATA, "the data has ", length(data.offsets) / matrix.rows,
         " offsets a row; this model needs ", model.outputs);
  }
}

}  // namespace

Link link_of(const Model &model) {
  const LossTraits *loss = find_loss(model.loss);
  return loss != nullptr ? loss->link : Link::kIdentity;
}

void row_margins(const Model &model, const Dataset &data, Index row, double *margins) {
  const MatrixView &matrix = data.matrix;
  MatrixView known = matrix;  // without the columns that the model has not seen, which count as 0
  const RowEntries entries(matrix, row);
  const Index count = entries.lower_bound(model.cols);
  const std::array<Index, 2> extent = {matrix.offsets != nullptr ? matrix.offsets[row] : 0,
                                       matrix.offsets != nullptr ? matrix.offsets[row] + count : 0};
  if (matrix.offsets != nullptr) known.offsets = extent.data();
  const Index begin = matrix.offsets != nullptr ? 0 : row;
  for (Index k = 0; !model.used && k < model.outputs; ++k) {
    baseline_kernels().multiply(known, begin, begin + 1, nullptr,
                                model.coefficients.data() + k * model.cols, 1, margins + k);
  }
  if (model.used) std::fill_n(margins, model.outputs, 0);
  for (Index e = 0; model.used && e < count; ++e) {
    const Index place = model.used->place_of(entries.column(e));
    for (Index k = 0; place >= 0 && k < model.outputs; ++k)
      margins[k] += entries.value(e) * model.coefficient(k, place);
  }
  for (Index k = 0; k < model.outputs; ++k) {
    margins[k] += model.intercepts[k];
    if (!data.offsets.empty()) margins[k] += data.offsets[row * model.outputs + k];
  }
}

void apply_link(Link link, double *margins, Index outputs) {
  if (link == Link::kLogit) margins[0] = sigmoid(margins[0]);
  if (link == Link::kLog) margins[0] = std::exp(margins[0]);
  if (link == Link::kSoftmax) softmax(margins, outputs);
}

Index likeliest_class(const double *margins, Index outputs) {
  if (outputs == 1) return margins[0] > 0 ? 1 : 0;
  return std::max_element(margins, margins + outputs) - margins;
}

Index prediction_width(const Model &model, const Dataset &data, std::int32_t kind) {
  if (kind < VRS_PREDICT_MARGIN || kind > VRS_PREDICT_RESPONSE) {
    fail(VRS_ERROR_ARGUMENT, "kind is ", kind, "; it must be a VRS_PREDICT_ constant");
  }
  const Link link = link_of(model);
  if (kind == VRS_PREDICT_PROBABILITY && link == Link::kLogit && model.classes.empty()) {
    fail(VRS_ERROR_UNSUPPORTED, "a model with loss ", model.loss,
         " has no classes; predict its response, which is the chance of a success");
  }
  if (kind == VRS_PREDICT_PROBABILITY && link != Link::kLogit && link != Link::kSoftmax) {
    fail(VRS_ERROR_UNSUPPORTED, "a model with loss ", model.loss,
         " gives no probabilities; only logistic and multinomial models do");
  }
  if (kind == VRS_PREDICT_CLASS && model.classes.empty()) {
    fail(VRS_ERROR_UNSUPPORTED, "a model with loss ", model.loss,
         " has no classes; predict its response instead");
  }
  check_compatible(model, data);
  if (kind == VRS_PREDICT_PROBABILITY) return length(model.classes);
  return kind == VRS_PREDICT_CLASS ? 1 : model.outputs;
}

void predict(const Model &model, const Dataset &data, std::int32_t kind, double *out) {
  const Link link = kind == VRS_PREDICT_MARGIN ? Link::kIdentity : link_of(model);
  Vector margins(model.outputs);
  for (Index row = 0; row < data.matrix.rows; ++row) {
    row_margins(model, data, row, margins.data());
    if (kind == VRS_PREDICT_CLASS) {
      *out++ = model.classes[likeliest_class(margins.data(), model.outputs)];
      continue;
    }
    // Not 1 - p, which would round a small probability to 0.
    if (kind == VRS_PREDICT_PROBABILITY && link == Link::kLogit) *out++ = sigmoid(-margins[0]);
    apply_link(link, margins.data(), model.outputs);
    out = std::copy(margins.begin(), margins.end(), out);
  }
}

}  // namespace vrs
