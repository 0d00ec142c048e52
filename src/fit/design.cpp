#include "fit/design.hpp"

#include "data/row_entries.hpp"
#include "data/typed_arrays.hpp"
#include "options/penalty_form.hpp"

namespace vrs {
namespace {

// Below this share of non-zeros a sparse pass is at least four times as quick as a dense one, and
// the copy is under a third of the matrix. Narrower data is quick either way.
constexpr double kSparseShare = 0.1;
constexpr Index kFewestColumnsToCompress = 128;

double sampled_density(const MatrixView &matrix) {
  constexpr Index kSampledRows = 16;
  double nonzeros = 0;
  double entries = 0;
  for (Index i = 0; i < matrix.rows && (entries == 0 || nonzeros < entries / 2);
       i += 1 + matrix.rows / kSampledRows) {
    RowEntries(matrix, i).for_nonzeros([&](Index /*column*/, double /*value*/) { ++nonzeros; });
    entries += static_cast<double>(matrix.cols);
  }
  return nonzeros / entries;
}

// False, part of the way, if there are more than `most` non-zeros.
template <class Value>
bool compress(const MatrixView &matrix, const Value *values, Index most, MatrixStorage &storage) {
  Buffer<Value> &kept = values_of<Value>(storage);
  // Only the pages that are written cost anything.
  storage.indices.resize(most + matrix.cols);
  kept.resize(most + matrix.cols);
  storage.offsets.assign(matrix.rows + 1, 0);
  Index count = 0;
  for (Index i = 0; i < matrix.rows && count <= most; ++i, values += matrix.stride) {
    for (Index j = 0; j < matrix.cols; ++j) {
      storage.indices[count] = static_cast<std::int32_t>(j);
      kept[count] = values[j];
      count += Index{values[j] != 0};
    }
    storage.offsets[i + 1] = count;
  }
  return count <= most;
}

}  // namespace

// Ranks would have to agree on the columns, and the other methods are asked for to be run as they
// are.
Design::Design(const Dataset &data, const Options &options) : data_(data), matrix_(data.matrix) {
  if (options.allreduce.function != nullptr && options.ranks > 1) return;
  const double memory = options.max_memory / 2;
  if (matrix_.offsets == nullptr && options.method == "auto") leave_out_zeros(memory);
  if (column_kept_from_zero(options) < 0) leave_out_empty_columns(memory);
}

void Design::leave_out_zeros(double memory) {
  if (matrix_.cols < kFewestColumnsToCompress || !(sampled_density(matrix_) < kSparseShare)) return;
  const auto most =
      static_cast<Index>(2 * kSparseShare * static_cast<double>(stored_entries(matrix_)));
  if (12.0 * static_cast<double>(most + matrix_.cols + matrix_.rows) > memory) return;
  with_values(matrix_, [&](const auto *values) {
    using Value = std::remove_cv_t<std::remove_pointer_t<decltype(values)>>;
    if (!compress(matrix_, values, most, storage_)) return void(storage_ = {});
    const Value *kept = values_of<Value>(storage_).data();
    const Index count = storage_.offsets.back();
    matrix_ = {matrix_.rows, matrix_.cols, storage_.offsets.data(), storage_.indices.data(), kept};
    matrix_.single = std::is_same_v<Value, float>;
    matrix_.ones = std::all_of(kept, kept + count, [](Value value) { return value == 1; });
    bytes_ = 12.0 * static_cast<double>(count + matrix_.rows);
  });
}

void Design::leave_out_empty_columns(double memory) {
  if (matrix_.offsets == nullptr) return;
  const Index entries = stored_entries(matrix_);
  if (bytes_ + 4.0 * static_cast<double>(entries) > memory) return;
  used_ = UsedColumns::find(matrix_);
  if (!used_) return;
  Buffer<std::int32_t> places(entries);
  with_entries(matrix_, [&](const auto *indices, const auto * /*values*/) {
    const UsedColumns &used = *used_;
    for (Index e = 0, base = matrix_.index_base; e < entries; ++e)
      places[e] = used.place_of_used(indices[e] - base);
  });
  if (storage_.indices.empty()) bytes_ += 4.0 * static_cast<double>(entries);
  storage_.indices = std::move(places);
  matrix_.cols = length(used_->columns());
  matrix_.indices = storage_.indices.data();
  matrix_.index_base = 0;
  matrix_.wide_indices = false;
}

}  // namespace vrs
