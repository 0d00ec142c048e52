#pragma once

#include <memory>
#include <vector>

#include "rows/packed_rows.hpp"

namespace vrs {

// All rows of a matrix as blocks of PackedRows. It never changes, so the folds of a call share one.
class PackedMatrix {
 public:
  // Null unless passes would be much quicker, and it fits. It takes about ten passes.
  static std::shared_ptr<const PackedMatrix> make(Context &context, const MatrixView &matrix,
                                                  int parts, double most_bytes);

  [[nodiscard]] Index block_rows() const { return block_rows_; }
  [[nodiscard]] double bytes() const { return bytes_; }
  [[nodiscard]] const PackedBlock &block_of(Index row) const {
    return blocks_[row / block_rows_]->view();
  }

 private:
  Index block_rows_ = 0;
  double bytes_ = 0;
  std::vector<std::unique_ptr<PackedRows>> blocks_;
};

}  // namespace vrs
