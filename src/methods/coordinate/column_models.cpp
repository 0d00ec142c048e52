#include "methods/coordinate/column_models.hpp"

#include "methods/shared/dense_lasso.hpp"

namespace vrs {

using Column = ColumnCache::Column;

void ColumnModel::set_diagonal(Index s, double curvature) {
  curvature += set_.penalty.l2_at(s);
  set_.diagonal[s] = curvature == 0 && !set_.penalty.free_at(s) ? kLooseCurvature : curvature;
}

double ColumnModel::ridge_bend(const Vector &direction) const {
  return sum_over(set_.penalty.l2() > 0 ? set_.size() : 0,
                  [&](Index s) { return set_.penalty.l2_at(s) * square(direction[s]); });
}

ScalarModel::ScalarModel(LinearProblem &problem, WorkingSet &set, const Vector &first,
                         const Vector &second, const SetRows *rows, RepeatedProduct &product)
    : ColumnModel(problem, set), second_(second), rows_(rows), product_(product), slopes_(first) {
  centring_.means.assign(set.size(), 0);
  centring_.set_total(sum_over(problem.rows(), [&](Index i) { return second[i]; }));
  if (problem.has_intercept())
    imbalance_ = sum_over(problem.rows(), [&](Index i) { return first[i]; });
  for (Index s = 0; s < set.size(); ++s) {
    const Column column = set.columns[s];
    double moment = 0;
    const double squares = sum_over(column.size, [&](Index e) {
      const double weighted = column.values[e] * second[column.rows[e]];
      moment += weighted;
      return weighted * column.values[e];
    });
    if (problem.has_intercept()) centring_.means[s] = moment / centring_.total;
    set_diagonal(s, centring_.curvature(s, squares));
  }
}

void ScalarModel::move(Index s, double change) {
  const Column column = set_.columns[s];
  const double *second = second_.data();
  if (column.whole != nullptr) {
    for (Index i = 0; i < column.size; ++i) slopes_[i] += change * column.values[i] * second[i];
  } else {
    column.add_terms(slopes_.data(), 1,
                     [=](Index e) { return change * column.values[e] * second[column.rows[e]]; });
  }
  imbalance_ += change * centring_.means[s] * centring_.total;
}

void ScalarModel::find_gradients(Vector &out) {
  if (rows_ == nullptr) {
    for (Index s = 0; s < set_.size(); ++s) out[s] = gradient(s);
    return;
  }
  product_.multiply_transposed(rows_->view, slopes_, out);
  for (Index s = 0; s < set_.size(); ++s) out[s] = centring_.gradient(s, out[s], imbalance_);
  set_.penalty.add_l2_gradient(set_.goal, out);
  entries_read_ += length(rows_->places);
}

double ScalarModel::bend(const Vector &direction) {
  if (rows_ != nullptr) {
    product_.multiply(rows_->view, direction, spread_);
  } else {
    spread_.assign(slopes_.size(), 0);
    for (Index s = 0; s < set_.size(); ++s) {
      if (direction[s] != 0) set_.columns[s].add_to(direction[s], spread_.data());
    }
  }
  shift_ = dot(direction, centring_.means);
  return ridge_bend(direction) + sum_over(length(spread_), [&](Index i) {
           return second_[i] * square(spread_[i] - shift_);
         });
}

void ScalarModel::advance(double step) {
  for (Index i = 0; i < length(slopes_); ++i) slopes_[i] += step * second_[i] * spread_[i];
  imbalance_ += step * shift_ * centring_.total;
}

void ScalarModel::multiply(const Buffer<Index> &support, const Vector &v, Vector &out) {
  spread_.assign(slopes_.size(), 0);
  double shift = 0;
  for (Index at = 0; at < length(support); ++at) {
    if (v[at] != 0) set_.columns[support[at]].add_to(v[at], spread_.data());
    shift += v[at] * centring_.means[support[at]];
  }
  for (Index i = 0; i < length(spread_); ++i) spread_[i] = second_[i] * (spread_[i] - shift);
  for (Index at = 0; at < length(support); ++at) {
    const Index s = support[at];
    out[at] = set_.columns[s].dot(spread_.data()) + set_.penalty.l2_at(s) * v[at];
    entries_read_ += set_.columns[s].size;
  }
}

ClassModel::ClassModel(LinearProblem &problem, WorkingSet &set, const Vector &first,
                       const Vector &second)
    : ColumnModel(problem, set),
      cells_(first.size()),
      second_(second),
      weights_(problem.rows()),
      coupled_(problem.rows(), 0) {
  const Index rows = problem.rows();
  const Index classes = problem.outputs();
  for (Index i = 0; i < rows; ++i) {
    weights_[i] = problem.weight(i);
    for (Index k = 0; k < classes; ++k) {
      cells_[k * rows + i] = {first[i * classes + k],
                              weights_[i] > 0 ? second[i * classes + k] / weights_[i] : 0};
    }
  }
  for (Index s = 0; s < set.size(); ++s) {
    const Column column = set.columns[s];
    const Cell *cells = &cells_[set.outputs[s] * rows];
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
  const Cell *cells = &cells_[set_.outputs[s] * problem_.rows()];
  entries_read_ += column.size;
  return set_.penalty.l2_at(s) * set_.goal[s] + sum_over(column.size, [&](Index e) {
           const Index i = column.rows[e];
           return column.values[e] * (cells[i].own - cells[i].chance * coupled_[i]);
         });
}

void ClassModel::move(Index s, double change) {
  const Column column = set_.columns[s];
  Cell *cells = &cells_[set_.outputs[s] * problem_.rows()];
  for (Index e = 0; e < column.size; ++e) {
    const Index i = column.rows[e];
    const double push = change * column.values[e] * weights_[i] * cells[i].chance;
    cells[i].own += push;
    coupled_[i] += push;
  }
}

double ClassModel::bend(const Vector &direction) {
  spread_.assign(cells_.size(), 0);
  for (Index s = 0; s < set_.size(); ++s) {
    if (direction[s] != 0)
      set_.columns[s].add_to(direction[s], &spread_[set_.outputs[s]], problem_.outputs());
  }
  image_ = spread_;
  problem_.apply_row_curvature(second_, 0, problem_.rows(), image_.data());
  return ridge_bend(direction) + dot(spread_, image_);
}

void ClassModel::advance(double step) {
  const Index rows = problem_.rows();
  const Index classes = problem_.outputs();
  for (Index i = 0; i < rows; ++i) {
    for (Index k = 0; k < classes; ++k) cells_[k * rows + i].own += step * image_[i * classes + k];
  }
}

void ClassModel::multiply(const Buffer<Index> &support, const Vector &v, Vector &out) {
  const Index classes = problem_.outputs();
  spread_.assign(cells_.size(), 0);
  for (Index at = 0; at < length(support); ++at) {
    const Index s = support[at];
    if (v[at] != 0) set_.columns[s].add_to(v[at], &spread_[set_.outputs[s]], classes);
  }
  problem_.apply_row_curvature(second_, 0, problem_.rows(), spread_.data());
  for (Index at = 0; at < length(support); ++at) {
    const Index s = support[at];
    out[at] =
        set_.columns[s].dot(&spread_[set_.outputs[s]], classes) + set_.penalty.l2_at(s) * v[at];
    entries_read_ += set_.columns[s].size;
  }
}

}  // namespace vrs
