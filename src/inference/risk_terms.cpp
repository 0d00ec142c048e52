#include "inference/risk_terms.hpp"

#include "algebra/vectors.hpp"

namespace vrs {

RowLevels strata_as_levels(const RiskSets &sets, Index first) {
  RowLevels strata{{}, Buffer<std::int32_t>(sets.rows(), -1), Vector(sets.rows(), 1)};
  for (Index k = 0; k < length(sets.times()); ++k) {
    if (sets.times()[k].latest) strata.coordinates.push_back(first + length(strata.coordinates));
    for (const Index row : RiskSets::Rows{sets.censored(k).begin(), sets.events(k).end()})
      strata.of_row[row] = static_cast<std::int32_t>(length(strata.coordinates) - 1);
  }
  return strata;
}

// RiskShares forms it with a constant column, which must be eliminated.
Triangle risk_information(const Machine &machine, const WorkingColumns &columns,
                          const RiskShares &shares, const Vector &bounds) {
  const MatrixView &rows = columns.rows();
  const Index side = rows.cols;
  GramSum sum(machine.context, machine.kernels, side + 2,
              static_cast<double>(rows.rows) * Costs::tiled(static_cast<double>(side)));
  sum.add(rows, bounds.data(), 1);
  shares.subtract_means(machine.context, rows, sum);
  const Triangle pinned = sum.take();
  Vector constant(side + 1);
  for (Index p = 0; p <= side; ++p) constant[p] = pinned.at(p, side);
  Triangle information(side);
  for (Index p = 0; p < side; ++p) {
    for (Index q = p; q < side; ++q)
      information.row(p)[q] = pinned.row(p)[q] - constant[p] / constant[side] * constant[q];
  }
  return information;
}

Meat risk_meat(const Machine &machine, const WorkingColumns &columns, const RiskShares &shares,
               const RowClusters *clusters) {
  const MatrixView &rows = columns.rows();
  const Index count = clusters != nullptr ? clusters->count() : rows.rows;
  const Reservation memory(machine.context,
                           8.0 * static_cast<double>(count) * static_cast<double>(rows.cols),
                           "its score residuals");
  Dense scores(count, rows.cols);
  const auto *places = static_cast<const std::int32_t *>(rows.indices);
  const auto *values = static_cast<const double *>(rows.values);
  Buffer<Index> unread(rows.offsets, rows.offsets + rows.rows);  // each row's next entry
  Vector column(rows.rows);
  for (Index p = 0; p < rows.cols; ++p) {
    for (Index i = 0; i < rows.rows; ++i)
      column[i] =
          unread[i] < rows.offsets[i + 1] && places[unread[i]] == p ? values[unread[i]++] : 0;
    shares.find_scores(column);
    for (Index g = 0; g < count && clusters == nullptr; ++g) scores.row(g)[p] = column[g];
    for (Index g = 0; g < count && clusters != nullptr; ++g) {
      for (Index e = clusters->starts[g]; e < clusters->starts[g + 1]; ++e)
        scores.row(g)[p] += column[clusters->rows[e]];
    }
    machine.context.poll();
  }
  OuterSum sum(machine, rows.cols, count);
  sum.add(scores.view(), Vector(count, 1).data(), 1);
  return {Dense(sum.take()), {}, {}};
}

// It is reached as each time's events come to hold all of the risk, in equal margins.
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

}  // namespace vrs
