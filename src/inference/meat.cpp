#include "inference/meat.hpp"

#include <utility>

#include "algebra/vectors.hpp"

namespace vrs {

RowScores::RowScores(const Machine &machine, const WorkingColumns &columns,
                     const Information &information, const Vector &slopes,
                     const Contrasts &contrasts)
    : machine_(machine),
      columns_(columns),
      information_(information),
      slopes_(slopes),
      contrasts_(contrasts),
      side_(information.factor.size()),
      level_scores_(information.means.rows(), 0),
      is_met_(level_scores_.size(), 0) {}

void RowScores::add_row(Index row, double *rest) {
  const double *slopes = &slopes_[row * contrasts_.outputs];
  for (Index c = 0; c < contrasts_.count(); ++c) {
    machine_.kernels.accumulate(columns_.rows(), row, row + 1, nullptr,
                                slopes + contrasts_.output_of(c), 1, rest + c * columns_.places());
  }
  const Index level = level_scores_.empty() ? -1 : columns_.levels().of_row[row];
  if (level < 0) return;
  if (std::exchange(is_met_[level], 1) == 0) met_.push_back(level);
  level_scores_[level] += *slopes * columns_.levels().values[row];
}

template <class Take>
void RowScores::finish_sum(double *rest, const Take &take) {
  for (const Index b : met_)
    machine_.kernels.add_scaled(-level_scores_[b], information_.means.row(b), rest, side_);
  for (const Index b : met_) {
    is_met_[b] = 0;
    take(b, std::exchange(level_scores_[b], 0));
  }
  met_.clear();
}

// With one output the rows stay sparse: under the weights slope^2, their squares about the
// information's means are those about their own means, plus those of the difference.
Meat RowScores::by_row_from_moments() {
  Vector weights(slopes_.size());
  for (Index i = 0; i < length(weights); ++i) weights[i] = square(slopes_[i]);
  Moments moments = find_moments(machine_, columns_, weights);
  Meat meat{Dense(std::exchange(moments.within, {})), std::move(moments.means), {}};
  if (meat.crossed.rows() == 0) return meat;

  for (Index b = 0; b < meat.crossed.rows(); ++b)
    machine_.kernels.add_scaled(-1, information_.means.row(b), meat.crossed.row(b), side_);
  OuterSum between(machine_, side_, meat.crossed.rows());
  between.add(meat.crossed.view(), moments.level_squares.data(), 1);
  const Triangle differences = between.take();
  add_scaled(1, Dense(differences).values(), meat.rest.values());
  for (Index b = 0; b < meat.crossed.rows(); ++b) {
    for (Index p = 0; p < side_; ++p) meat.crossed.row(b)[p] *= moments.level_squares[b];
    meat.levels.add(b, std::sqrt(moments.level_squares[b]));
    meat.levels.end_vector();
  }
  return meat;
}

Meat RowScores::by_row() {
  if (contrasts_.outputs == 1) return by_row_from_moments();
  const Index rows = columns_.rows().rows;
  OuterSum sum(machine_, side_, rows);
  machine_.context.for_each(rows, [&](Index row) { add_row(row, sum.next()); });
  return {Dense(sum.take()), {}, {}};
}

Meat RowScores::by_cluster(const RowClusters &clusters) {
  Meat meat{{}, Dense(length(level_scores_), side_), {}};
  OuterSum sum(machine_, side_, clusters.count(), true);
  for (Index g = 0; g < clusters.count(); ++g) {
    double *score = sum.next();
    const Index *rows = clusters.rows.data() + clusters.starts[g];
    machine_.context.for_each(clusters.starts[g + 1] - clusters.starts[g],
                              [&](Index member) { add_row(rows[member], score); });
    if (met_.empty()) continue;
    finish_sum(score, [&](Index level, double own) {
      machine_.kernels.add_scaled(own, score, meat.crossed.row(level), side_);
      meat.levels.add(level, own);
    });
    meat.levels.end_vector();
    machine_.context.poll();
  }
  meat.rest = Dense(sum.take());
  return meat;
}

double RowScores::newton_decrement() {
  Dense gradient(1, side_);
  machine_.context.for_each(columns_.rows().rows,
                            [&](Index row) { add_row(row, gradient.row(0)); });
  machine_.context.collective().sum(gradient.row(0), side_);
  double decrement = 0;
  finish_sum(gradient.row(0), [&](Index level, double own) {
    decrement += square(own) / information_.level_squares[level];
  });
  whiten_rows(machine_, information_.factor, gradient);
  return decrement + dot(gradient.values(), gradient.values());
}

}  // namespace vrs
