#pragma once

#include <vector>

#include "fit/design.hpp"
#include "kernels/kernels.hpp"

namespace vrs {

// The margins of some rows under several models at once. A fit on a path may read no row at all,
// so that reading the held-out ones for each penalty would be most of the work.
class MarginBatch {
 public:
  // For `models` in all, each fitted on `design`. The design and `rows` must outlive it.
  MarginBatch(const Design &design, const Options &options, const Buffer<Index> &rows,
              Index outputs, Index models);

  void add(const Model &model);
  [[nodiscard]] bool full() const { return count_ == length(margins_); }

  // Empties the batch. Entry k is of the k-th model that was added, as [place of row * outputs +
  // output], and lasts until the next call.
  const std::vector<Vector> &take_margins();

 private:
  void leave_out_zero_columns();
  void multiply_dense(Index begin, Index count);

  const Design &design_;
  const Kernels *kernels_;
  const Buffer<Index> &rows_;
  Index outputs_;
  Index width_ = 0;  // the outputs of a full batch
  Index count_ = 0;
  Vector coefficients_;  // [column * width + model * outputs + output]
  Vector intercepts_;
  Buffer<Index> columns_;  // dense: those that some model uses
  Vector panel_, products_;
  std::vector<Vector> margins_;
};

}  // namespace vrs
