#include "problem/hessian_factor.hpp"

#include "algebra/outer_products.hpp"
#include "algebra/vectors.hpp"
#include "data/row_entries.hpp"

namespace vrs {
namespace {

double gram_work(const MatrixView &matrix) {
  return Costs(measure(matrix, 0, 1)).exact_row() * static_cast<double>(matrix.rows);
}

}  // namespace

void HessianFactor::list_places(const RowHessian &hessian, const Mask &mask, Range outputs) {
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
  list(hessian.passes.matrix().cols, length(rest));
  for (Index s = 0; s < length(rest); ++s) list(rest[s], s);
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

void HessianFactor::form_one_output(const RowHessian &hessian, const Vector &curvatures,
                                    const Mask &mask, Index output) {
  list_places(hessian, mask, {output, output + 1});
  const MatrixView &rest = rows_->rest();
  const bool has_levels = !rows_->split().levels.empty();
  Vector weights(rest.rows);
  hessian.passes.for_blocks([&](int /*part*/, Index begin, Index end) {
    for (Index r = begin; r < end; ++r)
      weights[r] = curvatures[rows_->row_at(r) * outputs_ + output];
  });

  GramSum sum(*context_, *kernels_, rest.cols + 2,
              gram_work(rest) + (has_levels ? gram_work(rows_->coupling(nullptr)) : 0));
  sum.add(rest, weights.data(), 1);
  for (Index p = 0; p < length(squares_); ++p) squares_[p] = sum.diagonal(sources_[p]);
  context_->collective().sum(squares_.data(), length(squares_));
  if (has_levels) {
    find_couplings(hessian.penalty, weights, mask);
    sum.add(rows_->coupling(couplings_.data()), level_inverses_.data(), -1);
  }
  if (hessian.shares != nullptr) hessian.shares->subtract_means(*context_, rest, sum);
  const Triangle gram = sum.take();
  matrix_ = Triangle(length(coordinates_), *context_);
  const Index size = matrix_.size();
  const int parts = context_->parts_for(static_cast<double>(size * size));
  context_->pool().run(parts, [&](int part) {
    for (Index p = part; p < size; p += parts) {
      for (Index q = p; q < size; ++q) matrix_.row(p)[q] = gram.at(sources_[p], sources_[q]);
    }
  });
  add_penalty(hessian);
}

// The softmax's curvature between classes k and l is -p P_k P_l. So all those blocks together are
// one sum of outer products, of the rows spread out as P (x) a.
void HessianFactor::form_between_classes(const Vector &second) {
  constexpr Index kRun = 2 * OuterProducts::kLongestRun;
  const MatrixView &rest = rows_->rest();
  const Index size = matrix_.size();
  GramSum sum(*context_, *kernels_, size + 1, static_cast<double>(rest.rows) * Costs::tiled(size));
  Buffer<Index> classes(size);
  for (Index p = 0; p < size; ++p) classes[p] = coordinates_[p] % outputs_;
  Vector spread(std::min(kRun, rest.rows) * size);
  Vector inverse_weights(kRun);
  Vector row;
  for (Index begin = 0; begin < rest.rows; begin += kRun) {
    const Index count = std::min(kRun, rest.rows - begin);
    for (Index r = 0; r < count; ++r) {
      const double *chances = &second[(begin + r) * outputs_];
      const double weight = sum_over(outputs_, [=](Index k) { return chances[k]; });
      inverse_weights[r] = std::isnormal(weight) ? 1 / weight : 0;
      row.assign(rest.cols + 1, 0);
      row.back() = 1;
      RowEntries(rest, begin + r).for_nonzeros([&](Index j, double value) { row[j] = value; });
      for (Index p = 0; p < size; ++p)
        spread[r * size + p] = chances[classes[p]] * row[sources_[p]];
    }
    sum.add({count, size, nullptr, nullptr, spread.data(), size}, inverse_weights.data(), -1);
  }
  const Triangle gram = sum.take();
  for (Index p = 0; p < size; ++p)
    std::copy(gram.row(p) + p, gram.row(p) + size, matrix_.row(p) + p);
}

// Block (k, l) is a sum of outer products under entry (k, l) of each row's curvature, which is
// positive on the diagonal and negative off it.
void HessianFactor::form_coupled(const RowHessian &hessian, const Mask &mask) {
  list_places(hessian, mask, {0, hessian.passes.outputs()});
  const MatrixView &rest = rows_->rest();
  matrix_ = Triangle(length(coordinates_), *context_);
  std::vector<Buffer<Index>> places(outputs_);
  for (Index p = 0; p < matrix_.size(); ++p) places[coordinates_[p] % outputs_].push_back(p);
  const double work = gram_work(rest);
  const Shape &shape = hessian.passes.shape();
  const bool together =
      Costs::spread_row(matrix_.size()) < Costs(shape).class_pairs_row(shape.outputs);
  if (together) form_between_classes(hessian.second);
  Vector stretches;
  Vector weights(rest.rows);
  for (Index k = 0; k < outputs_; ++k) {
    stretches.assign(hessian.second.size(), 0);
    for (Index i = 0; i < rest.rows; ++i) stretches[i * outputs_ + k] = 1;
    hessian.couple(hessian.second.data(), rest.rows, outputs_, stretches.data());
    for (Index l = k; l < (together ? k + 1 : outputs_); ++l) {
      if (places[k].empty() || places[l].empty()) continue;
      for (Index i = 0; i < rest.rows; ++i)
        weights[i] = hessian.second[i * outputs_ + l] * std::abs(stretches[i * outputs_ + l]);
      GramSum sum(*context_, *kernels_, rest.cols + 1, work);
      sum.add(rest, weights.data(), k == l ? 1 : -1);
      const Triangle gram = sum.take();
      for (const Index p : places[k]) {
        for (const Index q : places[l])
          matrix_.row(std::min(p, q))[std::max(p, q)] = gram.at(sources_[p], sources_[q]);
      }
    }
  }
  add_gauges(hessian.penalty, mask);
  for (Index p = 0; p < matrix_.size(); ++p) squares_[p] = matrix_.row(p)[p];
  add_penalty(hessian);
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
    }
    gauges_.push_back({start, curvature});
  }
}

// An unpenalised column with such a pivot is most likely dependent. The inverse of a small pivot
// would magnify the gradient's rounding error along a direction that nothing brings back.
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
  for (const auto &[place, weights] : replacements_)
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
