#include "inference/information.hpp"

#include <utility>

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// A sum over a million rows can lose 1e-12 of its terms. As shares of the terms that cancel in a
// pivot: above the first it keeps eight digits, and below the second it may be all rounding.
constexpr double kAccuratePivot = 1e-4;
constexpr double kVanishedPivot = 1e-10;
// A replacement is good to those eight digits, so this many leave nothing that doubles can hold.
constexpr int kMostReplacements = 4;

// Factors in place, leaving out the aliased places and the weak ones, which it returns.
Buffer<Index> factor_sound_places(const Machine &machine, Moments &moments, Index first_zero,
                                  Mask &aliased) {
  Triangle &matrix = moments.within;
  Vector cancelled = moments.squares;
  Buffer<Index> weak;
  aliased.assign(matrix.size(), 0);
  const auto judge = [&](Index place) {
    double *column = matrix.row(place);
    const double pivot = std::isnormal(column[place]) ? column[place] : 0;
    if (pivot > kAccuratePivot * cancelled[place]) {
      finish_column(matrix, place, pivot);
      const double growth = moments.squares[place] / pivot;
      for (Index p = place + 1; p < matrix.size(); ++p) cancelled[p] += growth * square(column[p]);
      return true;
    }
    finish_column(matrix, place, kInfinity);
    aliased[place] =
        static_cast<char>(place >= first_zero && pivot <= kVanishedPivot * cancelled[place]);
    if (aliased[place] == 0) weak.push_back(place);
    return true;
  };
  const Vector floors(matrix.size(), kInfinity);
  factor_cholesky(machine.context, machine.kernels, matrix, floors.data(), judge);
  return weak;
}

// The column at `place`, less all that the levels and the sound places before it can cancel.
Vector remainder_of(const Machine &machine, const WorkingColumns &columns, const Moments &factored,
                    Index place) {
  Vector by_place(columns.places(), 0);
  by_place[place] = 1;
  for (Index p = place - 1; p >= 0; --p) {
    const double *column = factored.within.row(p);
    by_place[p] = -machine.kernels.dot(column + p + 1, &by_place[p + 1], place - p) / column[p];
  }
  Vector by_level(factored.means.rows());
  for (Index b = 0; b < length(by_level); ++b)
    by_level[b] = -machine.kernels.dot(factored.means.row(b), by_place.data(), place + 1);
  machine.context.poll();
  return columns.combine(by_place, by_level);
}

}  // namespace

Moments find_moments(const Machine &machine, const WorkingColumns &columns, const Vector &weights) {
  const MatrixView &rows = columns.rows();
  const RowLevels &levels = columns.levels();
  const Index count = length(levels.coordinates);
  Moments moments{Vector(count, 0), Dense(count, rows.cols), {}, Vector(rows.cols)};
  OuterSum sum(machine, rows.cols, rows.rows);
  sum.add(rows, weights.data(), 1);
  for (Index p = 0; p < rows.cols; ++p) moments.squares[p] = sum.diagonal(p);
  machine.context.collective().sum(moments.squares.data(), rows.cols);

  machine.context.for_each(length(levels.of_row), [&](Index i) {
    const Index level = levels.of_row[i];
    if (level < 0) return;
    const double pull = weights[i] * levels.values[i];
    moments.level_squares[level] += pull * levels.values[i];
    machine.kernels.accumulate(rows, i, i + 1, nullptr, &pull, 1, moments.means.row(level));
  });
  machine.context.for_each(count, [&](Index b) {
    const double squares = moments.level_squares[b];
    double *mean = moments.means.row(b);
    for (Index p = 0; p < rows.cols; ++p) mean[p] = squares > 0 ? mean[p] / squares : 0;
  });
  sum.add(moments.means.view(), moments.level_squares.data(), -1);
  moments.within = sum.take();
  return moments;
}

Information factor_information(const Machine &machine, WorkingColumns &columns,
                               const Vector &weights) {
  Information found;
  Index first_weak = -1;
  for (int tries = 0;;) {
    Moments moments = find_moments(machine, columns, weights);
    const Buffer<Index> weak =
        factor_sound_places(machine, moments, columns.layout().first_zero, found.aliased);
    if (weak.empty()) {
      found.level_squares = std::move(moments.level_squares);
      found.means = std::move(moments.means);
      found.factor = std::move(moments.within);
      found.factor.mirror();
      return found;
    }
    tries = weak[0] == first_weak ? tries + 1 : 1;
    first_weak = weak[0];
    if (tries > kMostReplacements) {
      found.singular_place = first_weak;
      return found;
    }
    std::map<Index, Vector> remainders;
    for (const Index place : weak)
      remainders[place] = remainder_of(machine, columns, moments, place);
    columns.replace(std::move(remainders));
  }
}

Information refactor_information(const Machine &machine, Information found, Triangle matrix) {
  const Index places = length(found.aliased);
  Vector floors(matrix.size());
  for (Index at = 0; at < matrix.size(); ++at)
    floors[at] = found.aliased[at % places] != 0 ? kInfinity : kVanishedPivot * matrix.row(at)[at];
  factor_cholesky(machine.context, machine.kernels, matrix, floors.data(), [&](Index at) {
    finish_column(matrix, at, kInfinity);
    if (found.aliased[at % places] == 0) found.singular_place = at % places;
    return found.singular_place < 0;
  });
  matrix.mirror();
  return {{}, {}, std::move(matrix), std::move(found.aliased), found.singular_place};
}

// Block (k, l) has the weights p P_k (1 - P_k) on the diagonal, and -p P_k P_l off it.
Triangle softmax_information(const Machine &machine, const WorkingColumns &columns,
                             const Vector &chances, const Contrasts &contrasts) {
  const MatrixView &rows = columns.rows();
  const Index classes = contrasts.outputs;
  Vector totals(rows.rows);
  for (Index i = 0; i < rows.rows; ++i)
    totals[i] = sum_over(classes, [&](Index k) { return chances[i * classes + k]; });
  Triangle information(contrasts.count() * rows.cols);
  Vector weights(rows.rows);
  for (Index c = 0; c < contrasts.count(); ++c) {
    for (Index d = c; d < contrasts.count(); ++d) {
      const Index k = contrasts.output_of(c);
      machine.context.for_each(rows.rows, [&](Index i) {
        const double *own = &chances[i * classes];
        const double other = c != d
                                 ? own[contrasts.output_of(d)]
                                 : sum_over(classes, [=](Index l) { return l != k ? own[l] : 0; });
        weights[i] = totals[i] > 0 ? own[k] * (other / totals[i]) : 0;
      });
      OuterSum sum(machine, rows.cols, rows.rows);
      sum.add(rows, weights.data(), c == d ? 1 : -1);
      const Triangle block = sum.take();
      for (Index p = 0; p < rows.cols; ++p) {
        double *out = information.row(c * rows.cols + p) + d * rows.cols;
        for (Index q = c == d ? p : 0; q < rows.cols; ++q) out[q] = block.at(p, q);
      }
    }
  }
  return information;
}

}  // namespace vrs
