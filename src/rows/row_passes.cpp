#include "rows/row_passes.hpp"

#include <array>
#include <numeric>

#include "algebra/outer_products.hpp"
#include "algebra/vectors.hpp"
#include "data/dataset.hpp"

namespace vrs {
namespace {

constexpr double kRowOverhead = 8;  // the loss and the loops, in stored entries
constexpr double kShortRow = 48;    // below this, a mispredicted end of the loop matters

Shape over_ranks(Shape shape, Collective &collective) {
  std::array<double, 3> sums = {shape.rows, shape.entries, shape.entry_pairs};
  std::array<double, 3> peaks = {shape.longest_row, shape.largest, shape.dense ? 1.0 : 0.0};
  collective.sum(sums.data(), sums.size());
  collective.max(peaks.data(), peaks.size());
  return {sums[0], shape.cols, shape.outputs, sums[1], sums[2], peaks[0], peaks[1], peaks[2] > 0};
}

// The numbers high + low of all ranks. The top bits of each lie on a grid that all ranks share, so
// they add up exactly, and the rest is too small for its rounding to matter.
void sum_precisely(Vector &high, Vector &low, Collective &collective) {
  if (!collective.sharded()) return;
  Vector grid(high.size());
  for (Index j = 0; j < length(high); ++j) grid[j] = 4 * collective.ranks() * std::abs(high[j]);
  collective.max(grid.data(), length(grid));
  for (Index j = 0; j < length(high); ++j) {
    const double top = (high[j] + grid[j]) - grid[j];
    low[j] += high[j] - top;
    high[j] = top;
  }
  collective.sum(high.data(), length(high));
  collective.sum(low.data(), length(low));
}

// The first row past the given share of the work.
Index row_at_share(const MatrixView &matrix, double share) {
  const auto work_before = [&](Index row) {
    const Index entries = matrix.offsets != nullptr ? matrix.offsets[row] : row * matrix.cols;
    return static_cast<double>(entries) + kRowOverhead * static_cast<double>(row);
  };
  Index low = 0;
  for (Index high = matrix.rows; low < high;) {
    const Index middle = (low + high) / 2;
    if (work_before(middle) < share * work_before(matrix.rows)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace

RowPasses::RowPasses(Context &context, const Kernels &kernels, const MatrixView &matrix,
                     double largest, Index outputs)
    : context_(context),
      kernels_(kernels),
      matrix_(matrix),
      outputs_(outputs),
      shape_(over_ranks(measure(matrix, largest, outputs), context.collective())),
      row_norm_bound_(shape_.largest * std::sqrt(shape_.longest_row)) {
  const auto rows = static_cast<double>(matrix.rows);
  const auto entries = static_cast<double>(stored_entries(matrix));
  const auto width = static_cast<double>((matrix.cols + 1) * outputs);
  const double entry_cost = matrix.offsets == nullptr ? 0.5 : 1;  // dense rows need no gather
  const double work = (entry_cost * entries + kRowOverhead * rows) * static_cast<double>(outputs);
  // Each further thread has a sum of its own to clear and add, and to find memory for.
  const double affordable = 1 + std::min(work / (4 * width), context.memory_left() / (64 * width));
  parts_ = static_cast<int>(std::min<double>(context.parts_for(work), affordable));
  memory_.emplace(context, 8 * width * (parts_ - 1), "its threads");
  partial_sums_.resize(parts_ - 1);
  for (int part = 0; part <= parts_; ++part) {
    starts_.push_back(row_at_share(matrix, static_cast<double>(part) / parts_));
  }
  // A block is read twice, for the margins and then for the gradient.
  const double block_entries = outputs > 1 && matrix.offsets == nullptr ? 32768 : 8192;
  block_rows_ =
      8 * static_cast<Index>(std::clamp(block_entries / 8 * rows / (entries + 1), 1.0, 128.0));
  if (outputs > 1) ones_.assign(block_rows_, 1);
  if (matrix.offsets != nullptr && entries < kShortRow * rows && rows > 2048) order_by_length();
}

// A counting sort of each block, if the rows' lengths vary enough for that to pay.
void RowPasses::order_by_length() {
  constexpr Index kLongest = 127;
  const auto length_of = [&](Index i) {
    return std::min(matrix_.offsets[i + 1] - matrix_.offsets[i], kLongest);
  };
  Index changes = 0;
  for (Index i = 1; i < matrix_.rows; ++i) changes += Index{length_of(i) != length_of(i - 1)};
  if (changes < matrix_.rows / 8) return;
  Buffer<std::uint16_t> order(matrix_.rows);
  for_blocks([&](int /*part*/, Index begin, Index end) {
    std::array<std::uint16_t, kLongest + 2> places{};
    for (Index i = begin; i < end; ++i) ++places[length_of(i) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    for (Index i = begin; i < end; ++i)
      order[begin + places[length_of(i)]++] = static_cast<std::uint16_t>(i - begin);
  });
  order_ = std::move(order);
}

void RowPasses::pack(double most_bytes) {
  if (outputs_ == 1 && !context_.collective().sharded())
    use_packed(PackedMatrix::make(context_, matrix_, parts_, most_bytes));
}

void RowPasses::use_packed(std::shared_ptr<const PackedMatrix> packed) {
  if (packed == nullptr) return;
  packed_memory_.emplace(context_, packed->bytes(), "its packed rows");
  packed_ = std::move(packed);
  block_rows_ = packed_->block_rows();
  for (int part = 1; part < parts_; ++part) {
    const Index nearest = (starts_[part] + block_rows_ / 2) / block_rows_ * block_rows_;
    starts_[part] = std::min(nearest, matrix_.rows);
  }
  order_ = {};
}

const PackedBlock *RowPasses::packed_block(Index begin, Index end) const {
  return packed_ != nullptr && end - begin > 1 ? &packed_->block_of(begin) : nullptr;
}

void RowPasses::add_to_rows(Index count, const double *intercepts, double *out) const {
  if (outputs_ == 1) {
    const double intercept = intercepts[0];
    for (Index i = 0; intercept != 0 && i < count; ++i) out[i] += intercept;
    return;
  }
  for (Index i = 0; i < count; ++i) {
    for (Index k = 0; k < outputs_; ++k) out[i * outputs_ + k] += intercepts[k];
  }
}

void RowPasses::multiply(Index begin, Index end, const double *x, double *out) const {
  if (const PackedBlock *block = packed_block(begin, end)) {
    std::fill_n(out, end - begin, x[matrix_.cols]);
    return kernels_.multiply_packed(*block, x, out);
  }
  kernels_.multiply(matrix_, begin, end, order(begin, end), x, outputs_, out);
  add_intercepts(end - begin, x, out);
}

void RowPasses::add_column_totals(Index count, const double *factors, double *sum) const {
  double *totals = sum + matrix_.cols * outputs_;
  if (outputs_ == 1) {
    totals[0] += sum_over(count, [=](Index i) { return factors[i]; });
    return;
  }
  kernels_.accumulate({count, outputs_, nullptr, nullptr, factors, outputs_}, 0, count, nullptr,
                      ones_.data(), 1, totals);
}

void RowPasses::accumulate(Index begin, Index end, const double *factors, double *sum) const {
  if (const PackedBlock *block = packed_block(begin, end)) {
    kernels_.accumulate_packed(*block, factors, sum);
  } else {
    kernels_.accumulate(matrix_, begin, end, order(begin, end), factors, outputs_, sum);
  }
  add_column_totals(end - begin, factors, sum);
}

void RowPasses::weighted_sum(const double *factors, Vector &out) {
  reduce(out, [&](int /*part*/, Index begin, Index end, double *sum) {
    accumulate(begin, end, factors + begin * outputs_, sum);
  });
}

void RowPasses::weighted_sum(const double *factors, EntryMap map, Vector &out) {
  reduce(out, [&](int /*part*/, Index begin, Index end, double *sum) {
    kernels_.accumulate_mapped(matrix_, begin, end, map, factors + begin * outputs_, outputs_, sum);
    add_column_totals(end - begin, factors + begin * outputs_, sum);
  });
}

void RowPasses::multiply_precisely(const Vector &x, const double *offsets, Vector &high,
                                   Vector &low) {
  high.resize(matrix_.rows * outputs_);
  low.resize(high.size());
  const double *intercepts = &x[matrix_.cols * outputs_];
  for_blocks([&](int /*part*/, Index begin, Index end) {
    for (Index i = begin, at = begin * outputs_; i < end; ++i) {
      for (Index k = 0; k < outputs_; ++k, ++at) {
        high[at] = intercepts[k];
        low[at] = 0;
        if (offsets != nullptr) add_exactly(offsets[at], high[at], low[at]);
      }
    }
    kernels_.multiply_precisely(matrix_, begin, end, x.data(), outputs_, &high[begin * outputs_],
                                &low[begin * outputs_]);
  });
}

void RowPasses::weighted_sum_precisely(const double *factors, Vector &out) {
  const Index totals = matrix_.cols * outputs_;
  const Index size = totals + outputs_;
  std::vector<Vector> highs(parts_, Vector(size + kPadding, 0));
  std::vector<Vector> lows = highs;
  // The intercepts' sums are those of a column of ones.
  const double one = 1;
  const MatrixView ones{matrix_.rows, 1, nullptr, nullptr, &one, 0};
  for_blocks([&](int part, Index begin, Index end) {
    const double *own = factors + begin * outputs_;
    double *high = highs[part].data();
    double *low = lows[part].data();
    kernels_.accumulate_precisely(matrix_, begin, end, own, outputs_, high, low);
    kernels_.accumulate_precisely(ones, begin, end, own, outputs_, high + totals, low + totals);
  });
  for (int part = 1; part < parts_; ++part) {
    for (Index j = 0; j < size; ++j) add_exactly(highs[part][j], highs[0][j], lows[0][j]);
    add_scaled(1, lows[part], lows[0]);
  }
  sum_precisely(highs[0], lows[0], context_.collective());
  combine(highs[0], 1, lows[0], out);
  out.resize(size);
}

void RowPasses::find_row_squares(const double *scales, Vector &out) {
  out.resize(matrix_.rows);
  for_blocks([&](int /*part*/, Index begin, Index end) {
    kernels_.row_squares(matrix_, begin, end, scales, out.data() + begin);
  });
}

const Vector &RowPasses::row_squares() {
  if (length(row_squares_) == matrix_.rows) return row_squares_;
  Vector squares;
  find_row_squares(nullptr, squares);
  if (!context_.collective().sharded()) row_norm_bound_ = std::sqrt(largest_magnitude(squares));
  row_squares_ = std::move(squares);
  return row_squares_;
}

}  // namespace vrs
