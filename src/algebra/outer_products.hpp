// Sums of the rows' outer products, sum_i c_i (x_i - centre, 1)(x_i - centre, 1)^T.
#pragma once

#include <vector>

#include "algebra/cholesky.hpp"
#include "algebra/costs.hpp"

namespace vrs {

// Of one rank's matrix.
Shape measure(const MatrixView &matrix, double largest, Index outputs);

// Adds runs of rows to a Triangle, for several threads at once.
class OuterProducts {
 public:
  enum class Way { kScattered, kFloatTiles, kDoubleTiles };
  static constexpr Index kLongestRun = 192;  // a panel of floats then stays in the second cache

  // The matrix must outlive the object.
  OuterProducts(const Kernels &kernels, const MatrixView &matrix, Way way)
      : kernels_(&kernels), matrix_(&matrix), way_(way), centre_(matrix.cols + kTilePadding, 0) {}

  [[nodiscard]] Way way() const { return way_; }
  // 0 at first. Only tiles can have another.
  Vector &centre() { return centre_; }

  void prepare(int parts);
  // Adds sign * factors[r] times the product of each of the rows. Tiles take square roots, so for
  // them no factor may be negative.
  void add(int part, const Index *rows, const double *factors, Index count, double sign,
           Triangle &sum);

 private:
  template <class T>
  [[nodiscard]] Index panel_stride() const;
  template <class T>
  void add_tiles(T *panel, const Index *rows, const double *factors, Index count, double sign,
                 Triangle &sum);

  const Kernels *kernels_;
  const MatrixView *matrix_;
  Way way_;
  Vector centre_;
  std::vector<Buffer<float>> float_panels_;
  std::vector<Vector> double_panels_;
};

// Such a sum in double precision about 0, built on threads. Each has a Triangle of its own, or
// where a copy would cost more than the sum, some rows of a common one.
class GramSum {
 public:
  // `work` is what all additions will cost, in the units of Costs.
  GramSum(Context &context, const Kernels &kernels, Index size, double work);

  // Of adding all of a matrix's rows.
  static double work_for(const MatrixView &matrix) {
    return Costs(measure(matrix, 0, 1)).exact_row() * static_cast<double>(matrix.rows);
  }

  // `weights` has one for each row, none negative. The Triangle must be wider than the matrix.
  void add(const MatrixView &matrix, const double *weights, double sign);
  [[nodiscard]] double diagonal(Index j) const;
  // Over all threads and ranks. The sum is left empty.
  Triangle take();

 private:
  void scatter_together(const MatrixView &matrix, const double *weights, double sign, int parts);

  Context &context_;
  const Kernels &kernels_;
  std::vector<Triangle> parts_;
};

// How many threads can each have a copy of so many bytes.
int affordable_copies(const Context &context, double bytes);

}  // namespace vrs
