#include "inference/dense.hpp"

#include <algorithm>
#include <utility>

namespace vrs {
namespace {

constexpr Index kPanelWidth = 32;  // vectors at a time, which the kernels take as outputs
constexpr Index kStripHeight = 16;
constexpr Index kWaitingVectors = 2 * OuterProducts::kLongestRun;

// The rows from `begin`, as the columns of a panel. Returns its first row that is not 0.
Index pack_panel(const Dense &matrix, Index begin, Vector &panel) {
  std::fill(panel.begin(), panel.end(), 0);
  Index first = matrix.cols();
  for (Index b = 0; b < std::min(kPanelWidth, matrix.rows() - begin); ++b) {
    const double *row = matrix.row(begin + b);
    for (Index j = 0; j < matrix.cols(); ++j) panel[j * kPanelWidth + b] = row[j];
    first = std::find_if(row, row + first, [](double value) { return value != 0; }) - row;
  }
  return first;
}

// Forward substitution for the panel's rows begin .. end - 1, given those from `first` before them.
void solve_strip(const Kernels &kernels, const Triangle &factor, Index first, Range strip,
                 Vector &panel, Vector &products) {
  const auto [begin, end] = strip;
  const auto panel_row = [&](Index j) { return &panel[j * kPanelWidth]; };
  if (begin > first) {
    const MatrixView known{
        end - begin, begin - first, nullptr, nullptr, factor.row(begin) + first, factor.stride()};
    kernels.multiply(known, 0, known.rows, nullptr, panel_row(first), kPanelWidth, products.data());
    kernels.add_scaled(-1, products.data(), panel_row(begin), known.rows * kPanelWidth);
  }
  for (Index j = begin; j < end; ++j) {
    double *unknowns = panel_row(j);
    for (Index k = begin; k < j; ++k)
      kernels.add_scaled(-factor.row(j)[k], panel_row(k), unknowns, kPanelWidth);
    const double inverse = 1 / factor.row(j)[j];
    for (Index b = 0; b < kPanelWidth; ++b) unknowns[b] *= inverse;
  }
}

}  // namespace

Dense::Dense(const Triangle &symmetric) : Dense(symmetric.size(), symmetric.size()) {
  for (Index i = 0; i < rows_; ++i) {
    for (Index j = 0; j < cols_; ++j) row(i)[j] = symmetric.at(i, j);
  }
}

void whiten_rows(const Machine &machine, const Triangle &factor, Dense &matrix) {
  const Index side = matrix.cols();
  Vector panel(side * kPanelWidth);
  Vector products(kStripHeight * kPanelWidth);
  for (Index begin = 0; begin < matrix.rows(); begin += kPanelWidth) {
    const Index first = pack_panel(matrix, begin, panel);
    for (Index j = first; j < side; j += kStripHeight) {
      solve_strip(machine.kernels, factor, first, {j, std::min(j + kStripHeight, side)}, panel,
                  products);
      machine.context.poll();
    }
    for (Index b = 0; b < std::min(kPanelWidth, matrix.rows() - begin); ++b) {
      double *row = matrix.row(begin + b);
      for (Index j = first; j < side; ++j) row[j] = panel[j * kPanelWidth + b];
    }
  }
}

Dense whiten_both_sides(const Machine &machine, const Triangle &factor, Dense matrix) {
  whiten_rows(machine, factor, matrix);
  machine.context.for_each(matrix.rows(), [&](Index i) {
    for (Index j = 0; j < i; ++j) std::swap(matrix.row(i)[j], matrix.row(j)[i]);
  });
  whiten_rows(machine, factor, matrix);
  return matrix;
}

void multiply_transposed(const Kernels &kernels, const Dense &a, const Dense &b,
                         const TakeProducts &take) {
  Vector panel(b.cols() * kPanelWidth);
  Vector products(kStripHeight * kPanelWidth, 0);
  for (Index first = 0; first < b.rows(); first += kPanelWidth) {
    pack_panel(b, first, panel);
    for (Index begin = 0; begin < a.rows(); begin += kStripHeight) {
      const Index end = std::min(begin + kStripHeight, a.rows());
      if (a.cols() > 0)
        kernels.multiply(a.view(), begin, end, nullptr, panel.data(), kPanelWidth, products.data());
      for (Index i = begin; i < end; ++i)
        take(i, first, &products[(i - begin) * kPanelWidth],
             std::min(kPanelWidth, b.rows() - first));
    }
  }
}

// A GramSum has a constant column as well, which take() leaves out.
OuterSum::OuterSum(const Machine &machine, Index side, Index count, bool in_parts)
    : context_(machine.context),
      side_(side),
      in_parts_(in_parts),
      sum_(context_, machine.kernels, side + 1,
           static_cast<double>(count) * Costs::tiled(static_cast<double>(side))) {}

double OuterSum::bytes_for(Index side) {
  return 16.0 * kWaitingVectors * static_cast<double>(side + kTilePadding);
}

void OuterSum::add(const MatrixView &rows, const double *weights, double sign) {
  if (rows.rows > 0 && side_ > 0) sum_.add(rows, weights, sign);
}

double *OuterSum::next(double weight) {
  if (waiting_.rows() == 0) waiting_ = Dense(kWaitingVectors, side_);
  if (length(weights_) == kWaitingVectors) flush();
  double *vector = waiting_.row(length(weights_));
  std::fill_n(vector, side_, 0);
  weights_.push_back(weight);
  return vector;
}

void OuterSum::flush() {
  MatrixView rows = waiting_.view();
  rows.rows = length(weights_);
  if (Collective &ranks = context_.collective(); in_parts_ && ranks.sharded()) {
    ranks.sum(waiting_.row(0), rows.rows * side_);
    context_.poll_now();
    for (Index i = 0; i < rows.rows; ++i) weights_[i] *= i % ranks.ranks() == ranks.rank() ? 1 : 0;
  }
  add(rows, weights_.data(), 1);
  weights_.clear();
}

Triangle OuterSum::take() {
  if (!weights_.empty()) flush();
  const Triangle wider = sum_.take();
  context_.poll_now();
  Triangle sum(side_);
  for (Index i = 0; i < side_; ++i)
    std::copy(wider.row(i) + i, wider.row(i) + side_, sum.row(i) + i);
  return sum;
}

}  // namespace vrs
