// Rough costs in nanoseconds on a current core. Only their ratios matter: they choose engines and
// sample sizes, and depend on the shape of the data alone so that a fit is repeatable. Each is a
// fit to the kernel's measured times.
#pragma once

#include <algorithm>

namespace vrs {

// The size of a matrix over all ranks, so that all of them make the same choices.
struct Shape {
  double rows = 0;
  double cols = 0;
  double outputs = 1;
  double entries = 0;
  double entry_pairs = 0;  // sum over rows of entries * (entries + 1) / 2
  double longest_row = 0;
  double largest = 0;  // magnitude
  bool dense = false;

  // A table is tall, with even rows. Text has more words than half its rows, and ragged ones.
  [[nodiscard]] bool tall() const { return 2 * cols < rows; }
  [[nodiscard]] bool even_sparse_rows() const { return !dense && longest_row * rows < 2 * entries; }
  [[nodiscard]] bool ragged_rows() const { return longest_row * rows > 4 * entries; }
};

// The side of the largest dense matrix: 134 MB, and about a second to factor.
inline constexpr double kLargestDenseSide = 4096;

struct Costs {
  explicit Costs(const Shape &shape)
      : pass(shape.entries *
                 (shape.dense ? 0.4 + 0.12 * shape.outputs : 0.8 + 0.2 * shape.outputs) +
             shape.outputs * (5 * shape.rows + 2 * shape.cols)),
        scattered_row(scattered(shape.cols, shape.entry_pairs / std::max(shape.rows, 1.0))),
        tiled_row(tiled(shape.cols) +
                  (shape.dense ? 0 : 0.7 * shape.entries / std::max(shape.rows, 1.0))),
        factor(cholesky(shape.cols)) {}

  // Past 400 columns the triangle leaves the second cache.
  static double scattered(double cols, double pairs) {
    return (cols > 400 ? 0.8 : 0.45) * pairs + 12;
  }
  static double tiled(double cols) { return (cols + 12) * (cols + 12) / 70 + 0.3 * cols + 12; }
  static double cholesky(double size) { return size * size * (size / 80 + 2) + 500; }

  [[nodiscard]] double metric_row() const { return std::min(scattered_row, tiled_row); }
  // A vector holds half as many doubles as floats.
  [[nodiscard]] double exact_row() const { return std::min(scattered_row, 2 * tiled_row); }
  // A row's part of the softmax's Hessian between classes: pair by pair, or all in one product.
  [[nodiscard]] double class_pairs_row(double classes) const {
    return classes * (classes - 1) / 2 * exact_row();
  }
  static double spread_row(double size) { return 2 * tiled(size) + 2 * size; }

  double pass;           // one snapshot
  double scattered_row;  // adding one row's outer product to a Hessian, entry by entry
  double tiled_row;      // the same in dense float tiles
  double factor;         // one output's Hessian
};

}  // namespace vrs
