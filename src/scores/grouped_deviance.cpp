#include "scores/grouped_deviance.hpp"

#include "scores/scores.hpp"

namespace vrs {
namespace {

Vector with_rows(const Dataset &data, const double *training, const Buffer<Index> &rows,
                 bool present) {
  Vector weights(data.matrix.rows);
  for (Index i = 0; i < length(weights); ++i)
    weights[i] = training != nullptr ? training[i] : row_weight(data, i);
  for (const Index row : rows) weights[row] = present ? row_weight(data, row) : 0;
  return weights;
}

}  // namespace

GroupedDeviance::GroupedDeviance(const Dataset &data, const Buffer<Index> &rows,
                                 const double *training, Ties ties, const Kernels &kernels)
    : rows_(rows),
      other_weights_(with_rows(data, training, rows, false)),
      all_weights_(with_rows(data, training, rows, true)),
      all_(data, all_weights_.data(), ties),
      others_(data, other_weights_.data(), ties),
      all_shares_(all_, kernels),
      other_shares_(others_, kernels),
      margins_(data.matrix.rows, 0) {
  for (const Index row : rows) event_weight_ += is_event(data, row) ? row_weight(data, row) : 0;
  for (Index row = 0; row < data.matrix.rows; ++row) {
    if (other_weights_[row] > 0) rows_.push_back(row);
  }
}

double GroupedDeviance::operator()(const Vector &margins) {
  for (Index i = 0; i < length(rows_); ++i) margins_[rows_[i]] = margins[i];
  const auto deviance = [&](const RiskSets &sets, RiskShares &shares) {
    if (sets.times().empty()) return 0.0;
    shares.evaluate(margins_);
    return 2 * sets.total_weight() * shares.loss();
  };
  return deviance(all_, all_shares_) - deviance(others_, other_shares_);
}

}  // namespace vrs
