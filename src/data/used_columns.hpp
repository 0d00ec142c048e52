#pragma once

#include <algorithm>
#include <memory>

#include "base/buffer.hpp"
#include "kernels/matrix_view.hpp"

namespace vrs {

// The columns of a sparse matrix that hold an entry, where most do not, as with hashed features.
// Its memory follows their number, and not the largest of them.
class UsedColumns {
 public:
  // Null unless at most half of the columns are in use.
  static std::shared_ptr<const UsedColumns> find(const MatrixView &matrix);

  // `columns` rise, and are below `width`.
  UsedColumns(Buffer<std::int32_t> columns, Index width);

  [[nodiscard]] const Buffer<std::int32_t> &columns() const { return columns_; }
  [[nodiscard]] Index width() const { return width_; }

  // The place of a column below the width among those in use, or -1.
  [[nodiscard]] Index place_of(Index column) const {
    const std::int32_t *first = columns_.data() + starts_[column >> shift_];
    const std::int32_t *last = columns_.data() + starts_[(column >> shift_) + 1];
    const std::int32_t *found = std::lower_bound(first, last, column);
    return found != last && *found == column ? found - columns_.data() : -1;
  }

  // The same for a column that is in use. Nearly all are among the first three of their bucket,
  // which are tried without a branch.
  [[nodiscard]] Index place_of_used(Index column) const {
    Index place = starts_[column >> shift_];
    place += Index{columns_[place] < column};
    place += Index{columns_[place] < column};
    return columns_[place] == column ? place : place_of(column);
  }

 private:
  Buffer<std::int32_t> columns_;
  Index width_;
  int shift_ = 0;                // a bucket spans 2^shift columns, and holds about one in use
  Buffer<std::int32_t> starts_;  // of each bucket in columns_
};

}  // namespace vrs
