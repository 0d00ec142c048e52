#include "path/margin_batch.hpp"

#include <algorithm>

#include "data/typed_arrays.hpp"
#include "options/setup.hpp"

namespace vrs {
namespace {

constexpr Index kWidestBatch = 16;  // outputs: the arithmetic then outweighs reading the rows
constexpr Index kRowsAtOnce = 16;
constexpr double kShareOfMemory = 0.1;  // of max_memory, for a batch of more than one

}  // namespace

MarginBatch::MarginBatch(const Design &design, const Options &options, const Buffer<Index> &rows,
                         Index outputs, Index models)
    : design_(design), rows_(rows), outputs_(outputs) {
  Collective alone;
  kernels_ = &choose_kernels(options, alone);
  const MatrixView &matrix = design.matrix();
  const auto count = static_cast<double>(rows.size());
  const auto cols = static_cast<double>(matrix.cols + 1);
  // Past the size of the rows, the coefficients would be what is slow to read.
  const double entries =
      static_cast<double>(stored_entries(matrix)) * count / static_cast<double>(matrix.rows);
  const double widest = std::min({static_cast<double>(kWidestBatch), entries / cols,
                                  kShareOfMemory * options.max_memory / (8 * (count + cols))});
  margins_.resize(std::clamp<Index>(static_cast<Index>(widest) / outputs, 1, models));
  for (Vector &margins : margins_) margins.resize(length(rows) * outputs);
  width_ = length(margins_) * outputs;
  coefficients_.assign(matrix.cols * width_, 0);
  intercepts_.resize(width_);
  products_.resize(kRowsAtOnce * width_);
}

void MarginBatch::add(const Model &model) {
  const Index start = count_++ * outputs_;
  for (Index j = 0; j < model.places(); ++j) {
    for (Index k = 0; k < outputs_; ++k)
      coefficients_[j * width_ + start + k] = model.coefficient(k, j);
  }
  std::copy(model.intercepts.begin(), model.intercepts.end(), &intercepts_[start]);
}

// Moves the coefficients of the columns in use to the front.
void MarginBatch::leave_out_zero_columns() {
  columns_.clear();
  for (Index j = 0; j < design_.matrix().cols; ++j) {
    const double *own = &coefficients_[j * width_];
    if (std::all_of(own, own + count_ * outputs_, [](double w) { return w == 0; })) continue;
    if (length(columns_) < j) std::copy_n(own, width_, &coefficients_[length(columns_) * width_]);
    columns_.push_back(j);
  }
  panel_.assign(kRowsAtOnce * columns_.size(), 0);
}

void MarginBatch::multiply_dense(Index begin, Index count) {
  const MatrixView &matrix = design_.matrix();
  const Index used = length(columns_);
  if (used == 0) return std::fill(products_.begin(), products_.end(), 0);
  with_values(matrix, [&](const auto *values) {
    for (Index r = 0; r < count; ++r) {
      const auto *row = values + rows_[begin + r] * matrix.stride;
      for (Index c = 0; c < used; ++c) panel_[r * used + c] = row[columns_[c]];
    }
  });
  // Always a whole panel: a short one's rows would be rounded otherwise, and equal rows must tie.
  kernels_->multiply({kRowsAtOnce, used, nullptr, nullptr, panel_.data(), used}, 0, kRowsAtOnce,
                     nullptr, coefficients_.data(), width_, products_.data());
}

const std::vector<Vector> &MarginBatch::take_margins() {
  const MatrixView &matrix = design_.matrix();
  const Vector &offsets = design_.data().offsets;
  const bool dense = matrix.offsets == nullptr;
  if (dense) leave_out_zero_columns();
  for (Index begin = 0; begin < length(rows_); begin += kRowsAtOnce) {
    const Index count = std::min(kRowsAtOnce, length(rows_) - begin);
    const Index *rows = &rows_[begin];
    if (dense) multiply_dense(begin, count);
    for (Index r = 0; !dense && r < count; ++r) {
      kernels_->multiply(matrix, rows[r], rows[r] + 1, nullptr, coefficients_.data(), width_,
                         &products_[r * width_]);
    }
    for (Index slot = 0; slot < count_ * outputs_; ++slot) {
      const Index k = slot % outputs_;
      double *out = &margins_[slot / outputs_][begin * outputs_ + k];
      for (Index r = 0; r < count; ++r) {
        const double offset = offsets.empty() ? 0 : offsets[rows[r] * outputs_ + k];
        out[r * outputs_] = products_[r * width_ + slot] + intercepts_[slot] + offset;
      }
    }
  }
  count_ = 0;
  return margins_;
}

}  // namespace vrs
