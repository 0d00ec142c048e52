#pragma once

#include "data/dataset.hpp"
#include "data/used_columns.hpp"
#include "options/options.hpp"

namespace vrs {

// A dataset's matrix as one call's fits read it. That is usually the matrix itself. But the
// engines' time and memory follow what is stored, so the empty columns of a hashed matrix are left
// out, and so are the zeros of a dense one that has little else.
class Design {
 public:
  // `data` must outlive it. What it copies counts against max_memory, and is done without if need
  // be.
  Design(const Dataset &data, const Options &options);
  Design(const Design &) = delete;
  Design &operator=(const Design &) = delete;

  [[nodiscard]] const Dataset &data() const { return data_; }
  [[nodiscard]] const MatrixView &matrix() const { return matrix_; }
  // Null if the matrix has all of the data's columns.
  [[nodiscard]] const std::shared_ptr<const UsedColumns> &used() const { return used_; }
  [[nodiscard]] Index original_column(Index column) const {
    return used_ ? used_->columns()[column] : column;
  }
  [[nodiscard]] double bytes() const { return bytes_; }

 private:
  void leave_out_zeros(double memory);
  void leave_out_empty_columns(double memory);

  const Dataset &data_;
  MatrixView matrix_;
  MatrixStorage storage_;
  std::shared_ptr<const UsedColumns> used_;
  double bytes_ = 0;
};

}  // namespace vrs
