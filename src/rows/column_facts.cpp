#include "rows/column_facts.hpp"

#include "algebra/vectors.hpp"
#include "data/row_entries.hpp"
#include "data/typed_arrays.hpp"
#include "rows/exclusive_columns.hpp"

namespace vrs {
namespace {

// Keeps the columns that have one value on all ranks that have rows.
std::vector<ConstantColumn> constant_on_all_ranks(const std::vector<ConstantColumn> &own,
                                                  bool has_rows, Index cols,
                                                  Collective &collective) {
  if (collective.max(has_rows && own.empty() ? 1 : 0) > 0) return {};
  Vector peaks(2 * cols, has_rows ? kInfinity : -kInfinity);  // of each value and its negative
  for (const auto &[column, value] : own) {
    peaks[2 * column] = value;
    peaks[2 * column + 1] = -value;
  }
  collective.max(peaks.data(), length(peaks));
  std::vector<ConstantColumn> common;
  for (Index j = 0; j < cols; ++j) {
    if (peaks[2 * j] == -peaks[2 * j + 1]) common.push_back({j, peaks[2 * j]});
  }
  return common;
}

}  // namespace

Vector ColumnFacts::shares() const {
  Vector shares(passes_.rows());
  for (Index i = 0; i < length(shares); ++i) shares[i] = weights_.share(i);
  return shares;
}

std::vector<ConstantColumn> ColumnFacts::find_constants() {
  const MatrixView &matrix = passes_.matrix();
  std::vector<ConstantColumn> constants;
  bool has_rows = false;
  Index place = 0;
  const auto read = [&](Index i) {
    if (weights_.weight(i) == 0) return;
    const RowEntries row(matrix, i);
    if (!std::exchange(has_rows, true)) {
      constants.reserve(row.size());
      row.for_nonzeros([&](Index j, double value) { constants.push_back({j, value}); });
    }
    const auto differs = [&](ConstantColumn c) {
      // In a table of factors it stands at the same place in every row.
      if (place >= row.size() || row.column(place) != c.column) place = row.lower_bound(c.column);
      return place == row.size() || row.column(place) != c.column || row.value(place) != c.value;
    };
    constants.erase(std::remove_if(constants.begin(), constants.end(), differs), constants.end());
  };
  // A few rows far apart come first, since in sorted data a column may change only late.
  constexpr Index kProbes = 16;
  for (const Index stride : {1 + matrix.rows / kProbes, Index{1}}) {
    for (Index i = 0; i < matrix.rows && (!has_rows || !constants.empty()); i += stride) read(i);
  }
  Collective &collective = passes_.context().collective();
  if (!collective.sharded()) return constants;
  return constant_on_all_ranks(constants, has_rows, matrix.cols, collective);
}

// Deviations from the mean are summed directly, since squares less the squared mean would cancel.
// Their own sum then corrects for the rounding of the mean (Chan, Golub and LeVeque, 1983).
Vector ColumnFacts::find_deviations() {
  const MatrixView &matrix = passes_.matrix();
  const Index cols = matrix.cols;
  Context &context = passes_.context();
  const Vector weights = this->shares();
  Vector means(cols, 0);
  passes_.kernels().accumulate(matrix, 0, matrix.rows, nullptr, weights.data(), 1, means.data());
  context.collective().sum(means.data(), cols);

  // Over each column's stored entries; the last number counts the rows.
  Vector sums(4 * cols + 1, 0);
  double *squares = sums.data();
  double *residuals = squares + cols;
  double *shares = residuals + cols;
  double *counts = shares + cols;
  const auto add = [&](Index j, double value, double weight) {
    squares[j] += weight * square(value - means[j]);
    residuals[j] += weight * (value - means[j]);
  };
  double total = 0;
  with_values(matrix, [&](const auto *values) {
    context.for_each(matrix.rows, [&](Index i) {
      const double weight = weights[i];
      if (weight == 0) return;
      sums.back() += 1;
      total += weight;
      if (matrix.offsets == nullptr) {
        for (Index j = 0; j < cols; ++j) add(j, values[i * matrix.stride + j], weight);
        return;
      }
      RowEntries(matrix, i).for_nonzeros([&](Index j, double value) {
        add(j, value, weight);
        shares[j] += weight;
        counts[j] += 1;
      });
    });
  });
  if (matrix.offsets == nullptr) {
    std::fill_n(shares, cols, total);
    std::fill_n(counts, cols, sums.back());
  }
  context.collective().sum(sums.data(), length(sums));

  constexpr double kEntryRounding = 1e-14;  // of a number that was written with 15 digits
  Vector deviations(cols);
  for (Index j = 0; j < cols; ++j) {
    const double zeros = counts[j] < sums.back() ? std::max(1 - shares[j], 0.0) : 0;
    const double variance =
        squares[j] + zeros * square(means[j]) - square(residuals[j] - zeros * means[j]);
    deviations[j] = variance > square(kEntryRounding * means[j]) ? std::sqrt(variance) : 0;
  }
  return deviations;
}

const Vector &ColumnFacts::sizes() {
  const MatrixView &matrix = passes_.matrix();
  if (length(sizes_) == matrix.cols + 1) return sizes_;
  Context &context = passes_.context();
  context.spend_passes(0.5);
  Vector squares(matrix.cols + 1, 0);
  const Vector weights = shares();
  for (Index begin = 0; begin < matrix.rows; begin += passes_.block_rows()) {
    passes_.kernels().accumulate_mapped(matrix, begin,
                                        std::min(begin + passes_.block_rows(), matrix.rows),
                                        EntryMap::kSquare, &weights[begin], 1, squares.data());
    context.poll();
  }
  context.collective().sum(squares.data(), matrix.cols);
  for (double &value : squares) value = std::sqrt(value);
  squares.back() = 1;
  return sizes_ = std::move(squares);
}

bool ColumnFacts::whole(Index column) {
  const MatrixView &matrix = passes_.matrix();
  if (column == matrix.cols) return true;
  if (fractional_.empty()) {
    Vector found(matrix.cols, 0);
    passes_.context().for_each(matrix.ones ? 0 : matrix.rows, [&](Index i) {
      RowEntries(matrix, i).for_nonzeros([&](Index j, double value) {
        if (std::abs(value) >= 0x1p53 || value != static_cast<double>(static_cast<Index>(value)))
          found[j] = 1;
      });
    });
    passes_.context().collective().max(found.data(), matrix.cols);
    fractional_ = std::move(found);
  }
  return fractional_[column] == 0;
}

void ColumnFacts::survey_pattern() {
  const MatrixView &matrix = passes_.matrix();
  if (length(counts_) == matrix.cols) return;
  struct Tally {
    Index count;
    Index neighbour;
  };
  std::vector<Buffer<Tally>> tallies(passes_.parts(), Buffer<Tally>(matrix.cols, Tally{0, -1}));
  passes_.for_blocks([&](int part, Index begin, Index end) {
    Tally *own = tallies[part].data();
    for (Index i = begin; i < end; ++i) {
      Index before = -1;
      RowEntries(matrix, i).for_nonzeros([&](Index j, double /*value*/) {
        own[j] = {own[j].count + 1, std::max(own[j].neighbour, std::exchange(before, j))};
      });
    }
  });
  neighbours_.assign(matrix.cols, -1);
  counts_.assign(matrix.cols, 0);
  for (const Buffer<Tally> &own : tallies) {
    for (Index j = 0; j < matrix.cols; ++j) {
      counts_[j] += own[j].count;
      neighbours_[j] = std::max(neighbours_[j], own[j].neighbour);
    }
  }
}

const Buffer<Index> &ColumnFacts::counts() {
  survey_pattern();
  return counts_;
}

const Buffer<Index> &ColumnFacts::exclusive() {
  if (!exclusive_) {
    survey_pattern();
    exclusive_ = find_exclusive_columns(passes_.context(), passes_.matrix(), counts_, neighbours_);
  }
  return *exclusive_;
}

}  // namespace vrs
