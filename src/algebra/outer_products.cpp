#include "algebra/outer_products.hpp"

#include <array>
#include <memory>
#include <numeric>

#include "algebra/vectors.hpp"
#include "data/dataset.hpp"
#include "data/row_entries.hpp"

namespace vrs {
namespace {

constexpr Index kCacheLine = 64;

template <class T>
T *aligned_start(Buffer<T> &buffer) {
  void *start = buffer.data();
  std::size_t space = buffer.size() * sizeof(T);
  return static_cast<T *>(std::align(kCacheLine, sizeof(T), start, space));
}

// Those of a run's rows whose weight is not 0.
struct WeightedRun {
  WeightedRun(const double *weights, Range run, double sign) {  // NOLINT(*-member-init)
    for (Index i = run.begin; i < run.end; ++i) {
      rows[count] = i;
      factors[count] = sign * weights[i];
      count += Index{weights[i] > 0};
    }
  }
  std::array<Index, OuterProducts::kLongestRun> rows;
  std::array<double, OuterProducts::kLongestRun> factors;
  Index count = 0;
};

// Borders between a triangle's rows that give each part as many of a sample's pairs of entries.
Buffer<Index> share_pairs(const MatrixView &matrix, int parts) {
  constexpr Index kSampledRows = 128;
  Vector before(matrix.cols + 1, 0);
  for (Index i = 0; i < matrix.rows; i += 1 + matrix.rows / kSampledRows) {
    const RowEntries row(matrix, i);
    for (Index e = 0; e < row.size(); ++e)
      before[row.column(e) + 1] += static_cast<double>(row.size() - e + 1);
  }
  std::partial_sum(before.begin(), before.end(), before.begin());
  Buffer<Index> borders(parts + 1, matrix.cols + 1);
  for (int part = 0; part < parts; ++part) {
    borders[part] = std::lower_bound(before.begin(), before.end(), before.back() * part / parts) -
                    before.begin();
  }
  return borders;
}

}  // namespace

Shape measure(const MatrixView &matrix, double largest, Index outputs) {
  const auto entries = static_cast<double>(stored_entries(matrix));
  Index longest = matrix.cols;
  double squares = entries * static_cast<double>(matrix.cols);
  if (matrix.offsets != nullptr) {
    longest = 0;
    squares = sum_over(matrix.rows, [&](Index i) {
      const Index size = matrix.offsets[i + 1] - matrix.offsets[i];
      longest = std::max(longest, size);
      return square(static_cast<double>(size));
    });
  }
  return {static_cast<double>(matrix.rows),
          static_cast<double>(matrix.cols),
          static_cast<double>(outputs),
          entries,
          (squares + entries) / 2,
          static_cast<double>(longest),
          largest,
          matrix.offsets == nullptr};
}

// An odd number of cache lines, as for a Triangle.
template <class T>
Index OuterProducts::panel_stride() const {
  constexpr Index kLine = kCacheLine / sizeof(T);
  return ((matrix_->cols + kTilePadding + kLine) / kLine | 1) * kLine;
}

void OuterProducts::prepare(int parts) {
  const Index rows = std::min(kLongestRun, matrix_->rows);
  while (way_ == Way::kFloatTiles && length(float_panels_) < parts)
    float_panels_.emplace_back(rows * panel_stride<float>() + kCacheLine, 0);
  while (way_ == Way::kDoubleTiles && length(double_panels_) < parts)
    double_panels_.emplace_back(rows * panel_stride<double>() + kCacheLine, 0);
}

void OuterProducts::add(int part, const Index *rows, const double *factors, Index count,
                        double sign, Triangle &sum) {
  if (count == 0) return;
  if (way_ == Way::kFloatTiles) {
    add_tiles(aligned_start(float_panels_[part]), rows, factors, count, sign, sum);
  } else if (way_ == Way::kDoubleTiles) {
    add_tiles(aligned_start(double_panels_[part]), rows, factors, count, sign, sum);
  } else {
    std::array<double, kLongestRun> signed_factors;  // NOLINT(*-member-init)
    for (Index r = 0; r < count; ++r) signed_factors[r] = sign * factors[r];
    kernels_->scatter_outer(*matrix_, rows, signed_factors.data(), count,
                            {sum.row(0), sum.stride()});
  }
}

template <class T>
void OuterProducts::add_tiles(T *panel, const Index *rows, const double *factors, Index count,
                              double sign, Triangle &sum) {
  // Scaled to at most 1, which keeps floats in range; rows far below that would be subnormal.
  constexpr double kSmallest = std::is_same_v<T, float> ? 1e-16 : 1e-250;
  std::array<double, kLongestRun> roots;  // NOLINT(*-member-init)
  const double unit = *std::max_element(factors, factors + count);
  for (Index r = 0; r < count; ++r)
    roots[r] = factors[r] > kSmallest * unit ? std::sqrt(factors[r] / unit) : 0;
  const Index stride = panel_stride<T>();
  const PanelRequest request{rows, roots.data(), count, centre_.data(), stride};
  const RankUpdate update{count,      matrix_->cols + 1, stride, sign * unit,
                          sum.row(0), sum.stride(),      0,      1};
  if constexpr (std::is_same_v<T, float>) {
    kernels_->pack_floats(*matrix_, request, panel);
    kernels_->rank_update_floats(panel, update);
  } else {
    kernels_->pack_doubles(*matrix_, request, panel);
    kernels_->rank_update_doubles(panel, update);
  }
}

int affordable_copies(const Context &context, double bytes) {
  constexpr double kMostSpareBytes = 256e6;  // what threads may add where max_memory is not set
  const double spare = std::min(kMostSpareBytes, context.memory_left() / 2);
  return static_cast<int>(std::min<double>(context.threads(), 1 + spare / bytes));
}

GramSum::GramSum(Context &context, const Kernels &kernels, Index size, double work)
    : context_(context), kernels_(kernels) {
  // Clearing a copy and adding it up costs about a nanosecond a byte.
  const double bytes = Triangle::bytes_for(size);
  const int parts = std::min({affordable_copies(context, bytes), context.parts_for(work),
                              static_cast<int>(std::min(1 + work / bytes, 1e6))});
  parts_.resize(parts);
  if (parts > 1) {
    context.pool().run(parts, [&](int part) { parts_[part] = Triangle(size); });
  } else {
    parts_[0] = Triangle(size, context);
  }
}

void GramSum::add(const MatrixView &matrix, const double *weights, double sign) {
  constexpr Index kRun = OuterProducts::kLongestRun;
  const Costs costs(measure(matrix, 0, 1));
  const bool scattered = matrix.offsets != nullptr && costs.scattered_row <= costs.exact_row();
  const int sharers = context_.parts_for(costs.scattered_row * static_cast<double>(matrix.rows));
  if (scattered && parts_.size() == 1 && sharers > 1)
    return scatter_together(matrix, weights, sign, sharers);
  OuterProducts products(
      kernels_, matrix,
      scattered ? OuterProducts::Way::kScattered : OuterProducts::Way::kDoubleTiles);
  const auto parts = static_cast<int>(parts_.size());
  products.prepare(parts);
  context_.for_blocks(
      parts, [&](int part) { return share_of(matrix.rows, part, parts); }, kRun,
      [&](int part, Index begin, Index end) {
        const WeightedRun run(weights, {begin, end}, 1);
        products.add(part, run.rows.data(), run.factors.data(), run.count, sign, parts_[part]);
      });
}

void GramSum::scatter_together(const MatrixView &matrix, const double *weights, double sign,
                               int parts) {
  const Buffer<Index> borders = share_pairs(matrix, parts);
  Triangle &sum = parts_[0];
  context_.for_blocks(
      parts,
      [&](int /*part*/) {
        return Range{0, matrix.rows};
      },
      OuterProducts::kLongestRun,
      [&](int part, Index begin, Index end) {
        const WeightedRun run(weights, {begin, end}, sign);
        kernels_.scatter_outer(matrix, run.rows.data(), run.factors.data(), run.count,
                               {sum.row(0), sum.stride(), borders[part], borders[part + 1]});
      });
}

double GramSum::diagonal(Index j) const {
  return sum_over(length(parts_), [&](Index part) { return parts_[part].row(j)[j]; });
}

Triangle GramSum::take() {
  Triangle sum = std::move(parts_[0]);
  for (Index part = 1; part < length(parts_); ++part) sum.add(kernels_, parts_[part]);
  parts_.clear();
  sum.sum_over_ranks(context_.collective());
  return sum;
}

}  // namespace vrs
