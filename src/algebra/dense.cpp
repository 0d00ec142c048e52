#include "algebra/dense.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vrs {
namespace {

constexpr Index kPanelWidth = 32;  // vectors at a time, which the kernels take as outputs
constexpr Index kStripHeight = 16;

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

void whiten_rows(Context &context, const Kernels &kernels, const Triangle &factor, Dense &matrix) {
  const Index side = matrix.cols();
  Vector panel(side * kPanelWidth);
  Vector products(kStripHeight * kPanelWidth);
  for (Index begin = 0; begin < matrix.rows(); begin += kPanelWidth) {
    const Index first = pack_panel(matrix, begin, panel);
    for (Index j = first; j < side; j += kStripHeight) {
      solve_strip(kernels, factor, first, {j, std::min(j + kStripHeight, side)}, panel, products);
      context.poll();
    }
    for (Index b = 0; b < std::min(kPanelWidth, matrix.rows() - begin); ++b) {
      double *row = matrix.row(begin + b);
      for (Index j = first; j < side; ++j) row[j] = panel[j * kPanelWidth + b];
    }
  }
}

void whiten_both_sides(Context &context, const Kernels &kernels, const Triangle &factor,
                       Dense &matrix) {
  whiten_rows(context, kernels, factor, matrix);
  context.for_each(matrix.rows(), [&](Index i) {
    for (Index j = 0; j < i; ++j) std::swap(matrix.row(i)[j], matrix.row(j)[i]);
  });
  whiten_rows(context, kernels, factor, matrix);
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

void orthonormalise_rows(Context &context, const Kernels &kernels, Dense &matrix) {
  for (Index b = 0; b < matrix.rows(); ++b) {
    double *row = matrix.row(b);
    remove_span(kernels, matrix, b, row);
    matrix.scale_row(b, 1 / std::sqrt(kernels.dot(row, row, matrix.cols())));
    context.poll();
  }
}

// A second round removes what rounding left of the first, and a third would gain nothing.
void remove_span(const Kernels &kernels, const Dense &basis, Index count, double *vector) {
  for (int round = 0; round < 2; ++round) {
    for (Index b = 0; b < count; ++b) {
      const double share = kernels.dot(basis.row(b), vector, basis.cols());
      kernels.add_scaled(-share, basis.row(b), vector, basis.cols());
    }
  }
}

}  // namespace vrs
