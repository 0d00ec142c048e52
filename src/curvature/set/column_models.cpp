#include "curvature/set/column_models.hpp"

namespace vrs {

using Column = ColumnCache::Column;

void ColumnModel::set_diagonal(Index s, double curvature) {
  curvature += set_.penalty.l2_at(s);
  diagonal[s] = curvature == 0 && !set_.penalty.free_at(s) ? kLooseCurvature : curvature;
}

// Each column of the block meets half of the others. An entry costs about one unit of Costs.
double ColumnModel::block_cost(const Buffer<Index> &places) const {
  if (length(places) > kLargestBlock) return kInfinity;
  const auto side = static_cast<double>(places.size());
  const double entries = sum_over(
      length(places), [&](Index p) { return static_cast<double>(set_.columns[places[p]].size); });
  return (side * entries / 2 + Costs::cholesky(side)) /
         (product_entries() + static_cast<double>(size()));
}

double ColumnModel::ridge_bend(const Vector &direction) const {
  return sum_over(set_.penalty.l2() > 0 ? size() : 0,
                  [&](Index s) { return set_.penalty.l2_at(s) * square(direction[s]); });
}

void CentredModel::find_block(const Buffer<Index> &places, Triangle &out) {
  weighted_.resize(curvatures_.size(), 0);
  for (Index p = 0; p + 1 < out.size(); ++p) {
    const Column &column = set_.columns[places[p]];
    const double moment = centring_.total * centring_.means[places[p]];
    for (Index e = 0; e < column.size; ++e)
      weighted_[column.rows[e]] = curvatures_[column.rows[e]] * column.values[e];
    for (Index q = p + 1; q < out.size(); ++q)
      out.row(p)[q] =
          set_.columns[places[q]].dot(weighted_.data()) - moment * centring_.means[places[q]];
    for (Index e = 0; e < column.size; ++e) weighted_[column.rows[e]] = 0;
    if (out.size() > Clusters::kLargest) context().poll();
  }
}

// Comparing dense columns would cost what a SetMetric does.
Clusters *CentredModel::clusters(bool slow) {
  if (!clusters_ && (slow || finder_.in_use()) && !set_.problem().shape().dense) {
    const std::vector<Buffer<Index>> &groups = finder_.find({curvatures_, centring_, diagonal});
    clusters_.emplace();
    context().for_each(length(groups), [&](Index g) { clusters_->add(*this, groups[g]); });
  }
  return clusters_ ? &*clusters_ : nullptr;
}

ScalarModel::ScalarModel(ColumnSet &set, const Vector &start, const Vector &first,
                         const Vector &second, ColumnClusters &finder)
    : CentredModel(set, start, second, finder), slopes_(first) {
  centring_.means.assign(size(), 0);
  centring_.set_total(sum_of(second));
  if (set.eliminates_intercept()) imbalance_ = sum_of(first);
  for (Index s = 0; s < size(); ++s) {
    const Column column = set.columns[s];
    double moment = 0;
    const double squares = sum_over(column.size, [&](Index e) {
      const double weighted = column.values[e] * second[column.rows[e]];
      moment += weighted;
      return weighted * column.values[e];
    });
    if (set.eliminates_intercept()) centring_.means[s] = moment / centring_.total;
    set_diagonal(s, centring_.curvature(s, squares));
  }
}

double ScalarModel::gradient(Index s) {
  entries_read_ += static_cast<double>(set_.columns[s].size);
  return centring_.gradient(s, set_.columns[s].dot(slopes_.data()), imbalance_) +
         set_.penalty.l2_at(s) * point[s];
}

void ScalarModel::move(Index s, double change) {
  const Column column = set_.columns[s];
  const double *second = curvatures_.data();
  if (column.whole != nullptr) {
    for (Index i = 0; i < column.size; ++i) slopes_[i] += change * column.values[i] * second[i];
  } else {
    column.add_terms(slopes_.data(), 1,
                     [=](Index e) { return change * column.values[e] * second[column.rows[e]]; });
  }
  imbalance_ += change * centring_.means[s] * centring_.total;
}

void ScalarModel::find_gradient(Vector &out) {
  set_.multiply_transposed(slopes_, out);
  for (Index s = 0; s < size(); ++s) out[s] = centring_.gradient(s, out[s], imbalance_);
  set_.penalty.add_l2_gradient(point, out);
  entries_read_ += set_.entries();
}

double ScalarModel::bend(const Vector &direction) {
  set_.multiply(direction, spread_);
  shift_ = dot(direction, centring_.means);
  return ridge_bend(direction) + sum_over(length(spread_), [&](Index i) {
           return curvatures_[i] * square(spread_[i] - shift_);
         });
}

void ScalarModel::advance(double step) {
  for (Index i = 0; i < length(slopes_); ++i) slopes_[i] += step * curvatures_[i] * spread_[i];
  imbalance_ += step * shift_ * centring_.total;
}

ClassModel::ClassModel(ColumnSet &set, const Vector &start, const Vector &first,
                       const MarginHessian &rows)
    : ColumnModel(set, start),
      cells_(first.size()),
      rows_(rows),
      weights_(set.problem().rows()),
      coupled_(weights_.size(), 0) {
  const Index count = length(weights_);
  const Index classes = rows.outputs();
  for (Index i = 0; i < count; ++i) {
    weights_[i] = set.problem().weight(i);
    for (Index k = 0; k < classes; ++k) {
      cells_[k * count + i] = {first[i * classes + k],
                               weights_[i] > 0 ? rows.bound()[i * classes + k] / weights_[i] : 0};
    }
  }
  for (Index s = 0; s < size(); ++s) {
    const Column column = set.columns[s];
    const Cell *cells = cells_of(s);
    set_diagonal(s, sum_over(column.size, [&](Index e) {
                   const Index i = column.rows[e];
                   const double chance = cells[i].chance;
                   return square(column.values[e]) * weights_[i] * chance *
                          (1 + 8 * kEpsilon - chance);
                 }));
  }
}

double ClassModel::gradient(Index s) {
  const Column column = set_.columns[s];
  const Cell *cells = cells_of(s);
  entries_read_ += static_cast<double>(column.size);
  return set_.penalty.l2_at(s) * point[s] + sum_over(column.size, [&](Index e) {
           const Index i = column.rows[e];
           return column.values[e] * (cells[i].own - cells[i].chance * coupled_[i]);
         });
}

void ClassModel::move(Index s, double change) {
  const Column column = set_.columns[s];
  Cell *cells = cells_of(s);
  for (Index e = 0; e < column.size; ++e) {
    const Index i = column.rows[e];
    const double push = change * column.values[e] * weights_[i] * cells[i].chance;
    cells[i].own += push;
    coupled_[i] += push;
  }
}

double ClassModel::bend(const Vector &direction) {
  set_.multiply(direction, spread_);
  rows_.multiply(image_ = spread_);
  return ridge_bend(direction) + dot(spread_, image_);
}

void ClassModel::advance(double step) {
  const Index count = length(weights_);
  const Index classes = rows_.outputs();
  for (Index i = 0; i < count; ++i) {
    for (Index k = 0; k < classes; ++k) cells_[k * count + i].own += step * image_[i * classes + k];
  }
}

// Entry (s, t) is the sum over the rows of x_s x_t p P_k ([k = l] - P_l), for their classes k and
// l.
void ClassModel::find_block(const Buffer<Index> &places, Triangle &out) {
  Vector weighted(weights_.size(), 0);
  for (Index p = 0; p + 1 < out.size(); ++p) {
    const Column &column = set_.columns[places[p]];
    for (Index e = 0; e < column.size; ++e) {
      const Index i = column.rows[e];
      weighted[i] = column.values[e] * weights_[i] * cells_of(places[p])[i].chance;
    }
    for (Index q = p + 1; q < out.size(); ++q) {
      const Column &other = set_.columns[places[q]];
      const Cell *cells = cells_of(places[q]);
      const double same = cells == cells_of(places[p]) ? 1 : 0;
      out.row(p)[q] = sum_over(other.size, [&](Index e) {
        return other.values[e] * weighted[other.rows[e]] * (same - cells[other.rows[e]].chance);
      });
    }
    for (Index e = 0; e < column.size; ++e) weighted[column.rows[e]] = 0;
    context().poll();
  }
}

}  // namespace vrs
