#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "algebra/costs.hpp"
#include "base/buffer.hpp"
#include "base/context.hpp"
#include "data/row_entries.hpp"
#include "kernels/kernels.hpp"
#include "rows/packed_matrix.hpp"

namespace vrs {

// The rows' weights, which may be null for 1. A row of weight 0 counts as absent.
struct RowWeights {
  [[nodiscard]] double weight(Index row) const { return weights != nullptr ? weights[row] : 1; }
  // p_i, the row's share of the weight of all ranks.
  [[nodiscard]] double share(Index row) const { return weight(row) * weight_scale; }

  const double *weights = nullptr;
  double weight_scale = 0;
};

// The solver's way to the matrix, with a constant column appended. A pass is a sum over blocks of
// rows, on threads and over ranks. Code that keeps to passes does not depend on where the rows lie;
// only matrix() and row() give them at random. A coefficient vector has
// (cols + 1) * outputs entries, as [j * outputs + k], and ends with the intercepts.
class RowPasses {
 public:
  RowPasses(Context &context, const Kernels &kernels, const MatrixView &matrix, double largest,
            Index outputs);
  // Over the same rows, for another number of outputs.
  RowPasses(const RowPasses &other, Index outputs)
      : RowPasses(other.context_, other.kernels_, other.matrix_, other.shape_.largest, outputs) {}

  [[nodiscard]] Context &context() const { return context_; }
  [[nodiscard]] const Kernels &kernels() const { return kernels_; }
  [[nodiscard]] const MatrixView &matrix() const { return matrix_; }
  [[nodiscard]] RowEntries row(Index i) const { return {matrix_, i}; }
  [[nodiscard]] Index rows() const { return matrix_.rows; }
  [[nodiscard]] Index cols() const { return matrix_.cols; }
  [[nodiscard]] Index outputs() const { return outputs_; }
  [[nodiscard]] const Shape &shape() const { return shape_; }
  [[nodiscard]] int parts() const { return parts_; }
  [[nodiscard]] Index block_rows() const { return block_rows_; }

  // From now on reads a PackedMatrix of these rows, if there is one. That changes block_rows().
  void pack(double most_bytes);
  void use_packed(std::shared_ptr<const PackedMatrix> packed);
  [[nodiscard]] const std::shared_ptr<const PackedMatrix> &packed() const { return packed_; }

  // Calls work(part, begin, end) on every block of rows, each small enough to stay in cache.
  template <class Work>
  void for_blocks(const Work &work) {
    context_.for_blocks(
        parts_,
        [this](int part) {
          return Range{starts_[part], starts_[part + 1]};
        },
        block_rows_, work);
  }

  // Calls visit(i, entries) on this rank's rows in order, or on every `stride`-th, on this thread.
  template <class Visit>
  void for_rows(const Visit &visit, Index stride = 1) const {
    context_.for_each((matrix_.rows + stride - 1) / stride,
                      [&](Index k) { visit(k * stride, row(k * stride)); });
  }

  // As for_blocks, with work(part, begin, end, sum); `total` receives the sum over parts and ranks.
  // Its last `riders` entries are summed over ranks only, after finish() has set them.
  template <class Work, class Finish>
  void reduce(Vector &total, const Work &work, Index riders, const Finish &finish) {
    const Index size = (matrix_.cols + 1) * outputs_;
    total.assign(size + riders, 0);
    for (Vector &sum : partial_sums_) sum.assign(size + kPadding, 0);
    for_blocks([&](int part, Index begin, Index end) {
      work(part, begin, end, part == 0 ? total.data() : partial_sums_[part - 1].data());
    });
    for (const Vector &sum : partial_sums_) kernels_.add_scaled(1, sum.data(), total.data(), size);
    finish(total.data() + size);
    context_.collective().sum(total.data(), length(total));
  }
  template <class Work>
  void reduce(Vector &total, const Work &work) {
    reduce(total, work, 0, [](double * /*riders*/) {});
  }

  // On one block of for_blocks(), or one row; per-row arrays start at row `begin`.
  void multiply(Index begin, Index end, const double *x, double *out) const;
  void accumulate(Index begin, Index end, const double *factors, double *sum) const;
  // What the kernels take as that block's order.
  [[nodiscard]] const std::uint16_t *order(Index begin, Index end) const {
    return order_.empty() || end - begin == 1 ? nullptr : &order_[begin];
  }
  // Adds one number for each output to the margins of `count` rows.
  void add_to_rows(Index count, const double *intercepts, double *out) const;
  void add_intercepts(Index count, const double *x, double *out) const {
    add_to_rows(count, x + matrix_.cols * outputs_, out);
  }

  // sum_i factors_i (x_i, 1), or with the entries of x_i mapped first.
  void weighted_sum(const double *factors, Vector &out);
  void weighted_sum(const double *factors, EntryMap map, Vector &out);

  // In twice the precision, for terms that cancel. The margins at x are high + low; `offsets` may
  // be null. The sum is rounded only at the end.
  void multiply_precisely(const Vector &x, const double *offsets, Vector &high, Vector &low);
  void weighted_sum_precisely(const double *factors, Vector &out);

  // sum_j scales_j x_ij^2 of this rank's rows; `scales` may be null for 1.
  void find_row_squares(const double *scales, Vector &out);
  // |x_i|^2 of this rank's rows, computed once.
  const Vector &row_squares();
  // At least the largest |x_i|.
  [[nodiscard]] double row_norm_bound() const { return row_norm_bound_; }

 private:
  static constexpr Index kPadding = 16;  // keeps threads' sums off each other's cache lines

  void order_by_length();
  [[nodiscard]] const PackedBlock *packed_block(Index begin, Index end) const;
  void add_column_totals(Index count, const double *factors, double *sum) const;

  Context &context_;
  const Kernels &kernels_;
  const MatrixView &matrix_;
  Index outputs_;
  Shape shape_;
  std::optional<Reservation> memory_;
  int parts_ = 1;
  Index block_rows_ = 0;
  Buffer<Index> starts_;
  Buffer<std::uint16_t> order_;
  std::optional<Reservation> packed_memory_;
  std::shared_ptr<const PackedMatrix> packed_;
  std::vector<Vector> partial_sums_;
  Vector ones_;  // for a block, with several outputs
  Vector row_squares_;
  double row_norm_bound_ = 0;
};

}  // namespace vrs
