#include "inference/covariance.hpp"

#include <utility>

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Each estimate as a combination of the unknowns outside the levels. Several outputs are taken
// less their mean, so that which is the baseline does not matter.
Dense map_estimates(const Machine &machine, const WorkingColumns &columns,
                    const Information &information, const Contrasts &contrasts,
                    const Buffer<Index> &places) {
  const Index levels = information.means.rows();
  const Index side = information.factor.size();
  const Index first_level = contrasts.outputs * length(places);
  const double mean = contrasts.outputs > 1 ? 1 / static_cast<double>(contrasts.outputs) : 0;
  Dense map(first_level + levels, side);
  machine.context.for_each(first_level, [&](Index row) {
    const Index output = row / length(places);
    const Index place = places[row % length(places)];
    for (Index c = 0; c < contrasts.count(); ++c) {
      columns.add_weights_of(columns.layout().rest[place], place,
                             (contrasts.output_of(c) == output ? 1 : 0) - mean,
                             map.row(row) + c * columns.places());
    }
  });
  machine.context.for_each(levels, [&](Index b) {
    double *row = map.row(first_level + b);
    columns.add_weights_of(columns.levels().coordinates[b], -1, 1, row);
    machine.kernels.add_scaled(-1, information.means.row(b), row, side);
  });
  return map;
}

// R = F W / 2, where W is the whitened meat, plus for a level its covariance with the unknowns.
Dense sandwich_side(const Machine &machine, const Information &information, const Dense &left,
                    Meat &meat) {
  constexpr Index kBetweenPolls = 256;
  const Dense whitened = whiten_both_sides(machine, information.factor, std::move(meat.rest));
  whiten_rows(machine, information.factor, meat.crossed);
  Dense right(left.rows(), left.cols());
  multiply_transposed(machine.kernels, left, whitened,
                      [&](Index i, Index first, const double *products, Index count) {
                        machine.kernels.add_scaled(0.5, products, right.row(i) + first, count);
                        if (i % kBetweenPolls == 0) machine.context.poll();
                      });
  const Index first_level = left.rows() - meat.crossed.rows();
  for (Index b = 0; b < meat.crossed.rows(); ++b) {
    machine.kernels.add_scaled(1 / information.level_squares[b], meat.crossed.row(b),
                               right.row(first_level + b), left.cols());
  }
  return right;
}

}  // namespace

Covariance::Covariance(const Machine &machine, const WorkingColumns &columns,
                       const Information &information, const Contrasts &contrasts,
                       std::optional<Meat> meat, double scale,
                       const std::function<Index(Index output, Index coordinate)> &position_of)
    : kernels_(&machine.kernels), scale_(scale) {
  Buffer<Index> places;
  for (Index p = 0; p < columns.places(); ++p) {
    if (information.aliased[p] == 0) places.push_back(p);
  }
  for (Index k = 0; k < contrasts.outputs; ++k) {
    for (const Index p : places) positions_.push_back(position_of(k, columns.layout().rest[p]));
  }
  first_level_ = length(positions_);
  const Vector &squares = information.level_squares;
  for (Index b = 0; b < length(squares); ++b)
    positions_.push_back(position_of(0, columns.levels().coordinates[b]));

  left_ = map_estimates(machine, columns, information, contrasts, places);
  whiten_rows(machine, information.factor, left_);
  if (meat) {
    right_ = sandwich_side(machine, information, left_, *meat);
    levels_ = std::move(meat->levels);
    for (Index e = 0; e < length(levels_.values); ++e)
      levels_.values[e] /= squares[levels_.indices[e]];
  }
  for (Index b = 0; !meat && b < length(squares); ++b) {
    levels_.add(b, 1 / std::sqrt(squares[b]));
    levels_.end_vector();
  }
  find_variances();
}

void Covariance::find_variances() {
  const bool sandwich = right_.rows() > 0;
  variances_.resize(positions_.size());
  for (Index i = 0; i < length(variances_); ++i) {
    variances_[i] = (sandwich ? 2 : 1) *
                    kernels_->dot(left_.row(i), (sandwich ? right_ : left_).row(i), left_.cols());
  }
  for (Index e = 0; e < length(levels_.values); ++e)
    variances_[first_level_ + levels_.indices[e]] += square(levels_.values[e]);
  // The sandwich of a perfect fit is 0, and rounding may leave it below.
  for (double &variance : variances_) variance = scale_ * std::max(variance, 0.0);
}

void Covariance::withhold(Buffer<Index> positions) {
  std::sort(positions.begin(), positions.end());
  for (Index k = 0; k < length(positions_); ++k) {
    if (std::binary_search(positions.begin(), positions.end(), positions_[k])) variances_[k] = kNaN;
  }
}

void Covariance::write(double *out, Index estimates) const {
  Mask present(estimates, 0);
  for (Index k = 0; k < length(positions_); ++k)
    present[positions_[k]] = static_cast<char>(!std::isnan(variances_[k]));
  const auto entry = [&](Index i, Index j) -> double & {
    return out[positions_[i] * estimates + positions_[j]];
  };
  const bool sandwich = right_.rows() > 0;
  if (!positions_.empty()) {
    multiply_transposed(*kernels_, left_, sandwich ? right_ : left_,
                        [&](Index i, Index first, const double *products, Index count) {
                          for (Index j = 0; j < count; ++j)
                            entry(i, first + j) = products[j] / (sandwich ? 1 : 2);
                        });
  }
  for (Index g = 0; g + 1 < length(levels_.starts); ++g) {
    for (Index e = levels_.starts[g]; e < levels_.starts[g + 1]; ++e) {
      for (Index f = levels_.starts[g]; f < e; ++f) {
        entry(first_level_ + levels_.indices[e], first_level_ + levels_.indices[f]) +=
            levels_.values[e] * levels_.values[f];
      }
    }
  }
  for (Index i = 0; i < length(positions_); ++i) {
    for (Index j = 0; j < i; ++j) entry(i, j) = entry(j, i) = scale_ * (entry(i, j) + entry(j, i));
    entry(i, i) = variances_[i];
  }
  for (Index i = 0; i < estimates; ++i) {
    for (Index j = 0; j < estimates; ++j) {
      if (present[i] == 0 || present[j] == 0) out[i * estimates + j] = kNaN;
    }
  }
}

}  // namespace vrs
