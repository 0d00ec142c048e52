#include "curvature/split/hessian_factor.hpp"

#include "algebra/outer_products.hpp"
#include "algebra/vectors.hpp"

namespace vrs {

void HessianFactor::list_places(const RowHessian &hessian, const Mask &mask, Range outputs,
                                const Mask &suspects) {
  context_ = &hessian.passes.context();
  kernels_ = &hessian.passes.kernels();
  outputs_ = hessian.passes.outputs();
  output_ = outputs.begin;
  const Buffer<Index> &rest = rows_->split().rest;
  const auto list = [&](Index column, Index source) {
    for (Index k = outputs.begin; k < outputs.end; ++k) {
      if (mask[column * outputs_ + k] == 0) continue;
      coordinates_.push_back(column * outputs_ + k);
      sources_.push_back(source);
    }
  };
  list(hessian.passes.cols(), length(rest));
  for (const bool suspected : {false, true}) {
    first_suspect_ = length(coordinates_);
    for (Index s = 0; s < length(rest); ++s) {
      if ((!suspects.empty() && suspects[rest[s]] != 0) == suspected) list(rest[s], s);
    }
  }
  squares_.resize(coordinates_.size());
}

void HessianFactor::find_couplings(const Penalty &penalty, const Vector &weights,
                                   const Mask &mask) {
  const MatrixView &rest = rows_->rest();
  couplings_.resize(rows_->coupling_entries());
  const MatrixView pattern = rows_->coupling(nullptr);
  const auto *columns = static_cast<const std::int32_t *>(pattern.indices);
  level_squares_.resize(pattern.rows);
  level_inverses_.resize(pattern.rows);
  Vector factors(rest.rows);
  const int parts = context_->parts_for(static_cast<double>(rest.offsets[rest.rows]));
  std::vector<Vector> sums(parts, Vector(rest.cols + kTilePadding, 0));
  const auto couple_level = [&](Index level, Vector &sum) {
    const auto [begin, end] = rows_->places_of(level);
    double squares = penalty.l2_at(level_coordinate(level));
    double total = 0;
    for (Index r = begin; r < end; ++r) {
      factors[r] = weights[r] * rows_->level_value(r);
      squares += factors[r] * rows_->level_value(r);
      total += factors[r];
    }
    kernels_->accumulate(rest, begin, end, nullptr, factors.data() + begin, 1, sum.data());
    sum[rest.cols] = total;
    for (Index e = pattern.offsets[level]; e < pattern.offsets[level + 1]; ++e)
      couplings_[e] = std::exchange(sum[columns[e]], 0);
    level_squares_[level] = mask[level_coordinate(level)] != 0 ? squares : -1;
    level_inverses_[level] = std::isnormal(squares) && level_squares_[level] > 0 ? 1 / squares : 0;
  };
  context_->for_blocks(
      parts, [&](int part) { return share_of(pattern.rows, part, parts); }, 64,
      [&](int part, Index begin, Index end) {
        for (Index level = begin; level < end; ++level) couple_level(level, sums[part]);
      });
}

// The rows' part of one output's block, less what the levels explain.
void HessianFactor::sum_block(const RowHessian &hessian, const Vector &diagonal, const Mask &mask,
                              Index output) {
  const MatrixView &rest = rows_->rest();
  const bool has_levels = !rows_->split().levels.empty();
  Buffer<Index> places;
  for (Index p = 0; p < matrix_.size(); ++p) {
    if (coordinates_[p] % outputs_ == output) places.push_back(p);
  }
  if (places.empty() && !has_levels) return;
  Vector weights(rest.rows);
  hessian.passes.for_blocks([&](int /*part*/, Index begin, Index end) {
    for (Index r = begin; r < end; ++r) weights[r] = diagonal[rows_->row_at(r) * outputs_ + output];
  });
  GramSum sum(
      *context_, *kernels_, rest.cols + 2,
      GramSum::work_for(rest) + (has_levels ? GramSum::work_for(rows_->coupling(nullptr)) : 0));
  sum.add(rest, weights.data(), 1);
  for (const Index p : places) squares_[p] = sum.diagonal(sources_[p]);
  if (has_levels) {
    find_couplings(hessian.penalty, weights, mask);
    sum.add(rows_->coupling(couplings_.data()), level_inverses_.data(), -1);
  }
  hessian.rows.subtract_across_rows(*context_, rest, sum);
  const Triangle gram = sum.take();
  const Index size = length(places);
  const int parts = context_->parts_for(static_cast<double>(size * size));
  context_->pool().run(parts, [&](int part) {
    for (Index a = part; a < size; a += parts) {
      double *row = matrix_.row(places[a]);
      for (Index b = a; b < size; ++b)
        row[places[b]] = gram.at(sources_[places[a]], sources_[places[b]]);
    }
  });
}

void HessianFactor::sum_rows(const RowHessian &hessian, const Mask &mask, Range outputs) {
  matrix_ = Triangle(length(coordinates_), *context_);
  Buffer<Index> unknowns(coordinates_.size());
  for (Index p = 0; p < length(unknowns); ++p)
    unknowns[p] = sources_[p] * outputs_ + coordinates_[p] % outputs_;
  hessian.rows.form_between_outputs(hessian.passes, rows_->rest(), unknowns, matrix_);
  Vector scratch;
  const Vector &diagonal = hessian.rows.diagonal(scratch);
  for (Index k = outputs.begin; k < outputs.end; ++k) sum_block(hessian, diagonal, mask, k);
  context_->collective().sum(squares_.data(), length(squares_));
  if (hessian.rows.flat_across_outputs()) add_gauges(hessian.penalty, mask);
}

void HessianFactor::form(const RowHessian &hessian, const Mask &mask, Range outputs,
                         const Mask &suspects) {
  list_places(hessian, mask, outputs, suspects);
  sum_rows(hessian, mask, outputs);
  add_penalty(hessian);
}

Triangle HessianFactor::form_whole(const RowHessian &hessian) {
  RowPasses &passes = hessian.passes;
  const Range outputs{0, passes.outputs()};
  HessianFactor whole(std::make_shared<SplitRows>(passes, ColumnSplit{{}, indices(passes.cols())}));
  const Mask all((passes.cols() + 1) * outputs.end, 1);
  whole.list_places(hessian, all, outputs, {});
  for (Buffer<Index> *list : {&whole.coordinates_, &whole.sources_})
    std::rotate(list->begin(), list->begin() + outputs.end, list->end());
  whole.sum_rows(hessian, all, outputs);
  return std::move(whole.matrix_);
}

void HessianFactor::add_penalty(const RowHessian &hessian) {
  const Penalty &penalty = hessian.penalty;
  for (Index p = 0; p < matrix_.size(); ++p) {
    matrix_.row(p)[p] += penalty.l2_at(coordinates_[p]);
    squares_[p] += penalty.l2_at(coordinates_[p]);
  }
  if (hessian.groups == nullptr) return;
  Buffer<Index> places(penalty.count() + outputs_, -1);
  for (Index p = 0; p < matrix_.size(); ++p) places[coordinates_[p]] = p;
  hessian.groups->for_entries([&](Index j, Index k, double value) {
    if (places[j] < 0 || places[k] < places[j]) return;
    matrix_.row(places[j])[places[k]] += value;
    if (j == k) squares_[places[j]] += std::abs(value);
  });
}

void HessianFactor::add_gauges(const Penalty &penalty, const Mask &mask) {
  for (Index p = 0; p < matrix_.size(); ++p) {
    const Index start = coordinates_[p];
    if (start % outputs_ != 0 || !(penalty.smooth() || penalty.free_at(start)) ||
        std::count(&mask[start], &mask[start] + outputs_, 0) > 0)
      continue;
    const double curvature = sum_over(outputs_, [&](Index k) { return matrix_.at(p + k, p + k); }) /
                             square(static_cast<double>(outputs_));
    for (Index k = 0; k < outputs_; ++k) {
      for (Index l = k; l < outputs_; ++l) matrix_.row(p + k)[p + l] += curvature;
      squares_[p + k] += curvature;
    }
    gauges_.push_back({start, curvature});
  }
}

// An unpenalised column whose pivot is noise is most likely dependent, and gets its whole diagonal
// as the pivot. A small one would magnify the gradient's rounding error along a flat direction.
void HessianFactor::factor_roughly(const Penalty &penalty) {
  constexpr double kPivotNoise = 1e-12;  // of the diagonal: what a long sum can have lost
  Vector floors = squares_;
  for (double &floor : floors) floor = floor > 0 ? kPivotNoise * floor : kInfinity;
  factor_cholesky(*context_, *kernels_, matrix_, floors.data(), [&](Index p) {
    const double least = penalty.free_at(coordinates_[p]) ? floors[p] / kPivotNoise : floors[p];
    const double pivot = std::fmax(std::abs(matrix_.row(p)[p]), least);
    finish_column(matrix_, p, kInfinity);
    matrix_.row(p)[p] = std::sqrt(pivot);
    return true;
  });
}

Vector HessianFactor::reduce(const Vector &in) const {
  Vector reduced(coordinates_.size());
  for (Index p = 0; p < length(reduced); ++p) reduced[p] = in[coordinates_[p]];
  if (const Index levels = length(level_inverses_); levels > 0) {
    Vector pulls(levels);
    for (Index b = 0; b < levels; ++b) pulls[b] = in[level_coordinate(b)] * level_inverses_[b];
    Vector sums(rows_->rest().cols + 1, 0);
    kernels_->accumulate(rows_->coupling(couplings_.data()), 0, levels, nullptr, pulls.data(), 1,
                         sums.data());
    for (Index p = 0; p < length(reduced); ++p) reduced[p] -= sums[sources_[p]];
  }
  for (auto replaced = replacements_.rbegin(); replaced != replacements_.rend(); ++replaced)
    reduced[replaced->place] += dot(replaced->weights, reduced);
  return reduced;
}

void HessianFactor::undo_replacements(Vector &unknowns) const {
  for (const auto &[place, weights, level_weights] : replacements_)
    kernels_->add_scaled(unknowns[place], weights.data(), unknowns.data(), place);
}

void HessianFactor::expand(const Vector &unknowns, const Vector *in, Vector &out) const {
  for (Index p = 0; p < length(unknowns); ++p) out[coordinates_[p]] = unknowns[p];
  const Index levels = length(level_inverses_);
  if (levels == 0) return;
  Vector spread(rows_->rest().cols + 1, 0);
  for (Index p = 0; p < length(unknowns); ++p) spread[sources_[p]] = unknowns[p];
  Vector pushes(levels);
  kernels_->multiply(rows_->coupling(couplings_.data()), 0, levels, nullptr, spread.data(), 1,
                     pushes.data());
  for (Index b = 0; b < levels; ++b) {
    const Index j = level_coordinate(b);
    if (level_squares_[b] >= 0)
      out[j] = level_inverses_[b] * ((in != nullptr ? (*in)[j] : 0) - pushes[b]);
  }
}

void HessianFactor::solve(const Vector &in, Vector &out) const {
  Vector unknowns = reduce(in);
  solve_cholesky(*kernels_, matrix_, unknowns.data());
  undo_replacements(unknowns);
  expand(unknowns, &in, out);
}

HessianBasis HessianFactor::into_basis() && {
  const Index places = matrix_.size();
  const Index levels = length(level_squares_);
  HessianBasis basis{
      coordinates_, Dense(places + levels, places), {}, std::move(matrix_), level_squares_};
  basis.factor.mirror();
  for (Index p = 0; p < places; ++p) basis.directions.row(p)[p] = 1;
  Vector means;
  context_->for_each(levels, [&](Index b) {
    basis.coordinates.push_back(level_coordinate(b));
    means.assign(rows_->rest().cols + 1, 0);
    kernels_->accumulate(rows_->coupling(couplings_.data()), b, b + 1, nullptr, &level_inverses_[b],
                         1, means.data());
    for (Index p = 0; p < places; ++p) basis.directions.row(places + b)[p] = -means[sources_[p]];
  });
  for (const auto &[place, weights, level_weights] : replacements_) {
    basis.replaced.push_back(place);
    for (Index p = 0; p < place; ++p) basis.directions.row(p)[place] = weights[p];
    for (Index b = 0; b < levels; ++b) basis.directions.row(places + b)[place] = level_weights[b];
  }
  return basis;
}

// Back substitution that rounds each coefficient as it is found, so that the earlier ones can make
// up for it (Babai's nearest plane). `unknowns` comes in as L^-1 times the right-hand side, and
// leaves as the moves by place. Returns twice the objective that the rounding costs.
double HessianFactor::round_backwards(const Vector &x, Vector &unknowns, Index nudged,
                                      double nudge) const {
  const Index size = matrix_.size();
  Vector moves(size, 0);  // until its turn, what the replaced places add to a place
  auto replaced = replacements_.rbegin();
  double cost = 0;
  for (Index p = size - 1; p >= 0; --p) {
    const double *column = matrix_.row(p);
    const double exact =
        (unknowns[p] - kernels_->dot(column + p + 1, unknowns.data() + p + 1, size - p - 1)) /
        column[p];
    const double from = x[coordinates_[p]];
    const double to = (from + (exact + moves[p])) * (p == nudged ? 1 + nudge : 1);
    if (column[p] == kInfinity) {
      unknowns[p] = 0;
      continue;
    }
    unknowns[p] = (to - from) - std::exchange(moves[p], to - from);
    cost += square(column[p] * (unknowns[p] - exact));
    if (replaced != replacements_.rend() && replaced->place == p)
      kernels_->add_scaled(unknowns[p], (replaced++)->weights.data(), moves.data(), p);
  }
  unknowns = std::move(moves);
  return cost;
}

// The intercept is rounded last, and nothing makes up for that. But a nearly dependent column's
// coefficient can move by many units in its last place for free, and each move rounds differently.
Vector HessianFactor::rounded_minimum(const Vector &x, const Vector &gradient,
                                      double negligible) const {
  constexpr double kSearchWork = 2e7;  // multiplications: a few milliseconds
  constexpr double kMostNudges = 1000;
  Vector descent = gradient;
  scale(descent, -1);
  Vector forward = reduce(descent);
  kernels_->solve_lower(matrix_.row(0), matrix_.size(), matrix_.stride(), forward.data());
  Index weakest = 0;
  const auto weakness = [&](Index p) { return squares_[p] / square(matrix_.row(p)[p]); };
  for (Index p = 1; p < matrix_.size(); ++p)
    weakest = weakness(p) > weakness(weakest) ? p : weakest;

  const double nudges =
      std::min(kMostNudges, kSearchWork / square(static_cast<double>(matrix_.size() + 1)));
  Vector best;
  double least = kInfinity;
  for (Index nudge = 0; nudge == 0 || (nudge < nudges && least > 2 * negligible); ++nudge) {
    Vector moves = forward;
    const double cost = round_backwards(x, moves, weakest, static_cast<double>(nudge) * kEpsilon);
    if (nudge > 0 && !(cost < least)) continue;
    least = cost;
    best = std::move(moves);
  }
  Vector point(x.size(), 0);
  expand(best, &descent, point);
  add_scaled(1, x, point);
  return point;
}

}  // namespace vrs
