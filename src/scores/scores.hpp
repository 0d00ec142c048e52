// How well margins predict some rows, by glmnet's definitions.
#pragma once

#include <array>
#include <optional>

#include "data/dataset.hpp"
#include "kernels/kernels.hpp"
#include "options/options.hpp"
#include "scores/grouped_deviance.hpp"
#include "scores/measures.hpp"
#include "scores/ranking.hpp"

namespace vrs {

struct Score {
  double value = kNaN;
  double weight = kNaN;  // what it counts for beside other rows' scores; 0 if these rows have none
};

using Scores = std::array<Score, kMeasures>;

inline double row_weight(const Dataset &data, Index row) {
  return data.weights.empty() ? 1 : data.weights[row];
}

inline bool is_event(const Dataset &data, Index row) {
  return data.events.empty() || data.events[row] != 0;
}

// Null for the caller's own.
const LossTraits *built_in_loss(const Options &options);

// Gives `options` the model's loss and that loss's settings.
void adopt_loss(const Model &model, Options &options);
// Options that have nothing else.
Options options_of(const Model &model);

// The position of the row's label in `classes`. Another label fails, or gives -1 if the row has no
// weight.
Index class_of_row(const Dataset &data, Index row, const Vector &classes);

// Fails unless the data has the model's columns, some weight, and labels in the loss's domain.
void check_scorable(const Model &model, const Dataset &data);

class Scorer {
 public:
  // `rows` have positive weights. Fails if a label is not among `classes`, for a loss that has
  // them. `training` is as for GroupedDeviance. `options` and `rows` must outlive it.
  Scorer(const Dataset &data, const Buffer<Index> &rows, const Options &options,
         const Vector &classes, const double *training = nullptr);

  // Whose margins it reads: those that it scores, and after them any others that the loss needs.
  [[nodiscard]] const Buffer<Index> &rows() const { return grouped_ ? grouped_->rows() : rows_; }

  // Every measure that the loss has. `margins` holds those of each of rows() in turn.
  Scores operator()(const Vector &margins);
  // For a loss that has the measure kAuc.
  [[nodiscard]] RocCurve roc(const Vector &margins) const {
    return roc_curve(margins, positives_, negatives_);
  }

 private:
  using Sums = std::array<double, kMeasures>;

  Scores score_survival(const Vector &margins);
  void encode_classes(const Dataset &data, const Vector &classes);
  double evaluate(Index begin, Index count, const double *margins, bool weighted);
  double evaluate_callback(Index begin, Index count, const double *margins);
  void add_responses(Index begin, Index count, const double *margins, Sums &sums);
  void add_chances(Index begin, Index count, const double *margins, Sums &sums);
  void add_classes(Index begin, Index count, const double *margins, Sums &sums);

  const Buffer<Index> &rows_;
  const Options &options_;
  const LossTraits *traits_;
  const LossKernels *loss_ = nullptr;
  double parameter_ = 0;
  Index outputs_ = 1;
  Index block_ = 0;
  double weight_ = 0;
  Vector targets_, shares_;       // by row; the shares sum to 1
  Vector positives_, negatives_;  // with two kinds of outcome: what each has of a row's share
  Vector first_, second_, spare_;
  std::optional<Concordance> concordance_;
  std::optional<GroupedDeviance> grouped_;
};

// One measure of a model on all of the data's rows that have weight.
double score_model(const Model &model, const Dataset &data, Measure measure);
RocCurve roc_of_model(const Model &model, const Dataset &data);

}  // namespace vrs
