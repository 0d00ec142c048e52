#include "rows/exclusive_columns.hpp"

#include <numeric>

#include "data/row_entries.hpp"

namespace vrs {
namespace {

// Encoders put a factor's levels side by side. A run of columns is exclusive exactly when none of
// them has its neighbour within the run.
Buffer<Index> longest_run(const Buffer<Index> &counts, const Buffer<Index> &neighbours) {
  Range best{0, 0};
  Index most = 0;
  for (Index begin = 0, end = 0, used = 0; end < length(counts); ++end) {
    for (; begin <= neighbours[end]; ++begin) used -= Index{counts[begin] > 0};
    used += Index{counts[end] > 0};
    if (used > most) best = {begin, end + 1};
    most = std::max(most, used);
  }
  Buffer<Index> run;
  for (Index j = best.begin; j < best.end; ++j) {
    if (counts[j] > 0) run.push_back(j);
  }
  return run;
}

// For columns in any order: takes the rarest first, and each that meets no row of one taken.
Buffer<Index> rarest_first(Context &context, const MatrixView &matrix,
                           const Buffer<Index> &counts) {
  Buffer<Index> starts(matrix.cols + 2, 0);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 2);
  Buffer<Index> rows(starts.back());
  context.for_each(matrix.rows, [&](Index i) {
    RowEntries(matrix, i).for_nonzeros(
        [&](Index j, double /*value*/) { rows[starts[j + 1]++] = i; });
  });
  Buffer<Index> order(matrix.cols);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index left, Index right) {
    return std::pair(counts[left], left) < std::pair(counts[right], right);
  });
  Buffer<char> taken(matrix.rows, 0);
  Buffer<Index> chosen;
  context.for_each(matrix.cols, [&](Index place) {
    const Index j = order[place];
    const auto first = rows.begin() + starts[j];
    const auto last = rows.begin() + starts[j + 1];
    if (first == last || std::any_of(first, last, [&](Index i) { return taken[i] != 0; })) return;
    std::for_each(first, last, [&](Index i) { taken[i] = 1; });
    chosen.push_back(j);
  });
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

}  // namespace

Buffer<Index> find_exclusive_columns(Context &context, const MatrixView &matrix,
                                     const Buffer<Index> &counts, const Buffer<Index> &neighbours) {
  Buffer<Index> run = longest_run(counts, neighbours);
  // A run that meets most rows is a whole factor, so the columns are in an encoder's order.
  Index covered = 0;
  for (const Index j : run) covered += counts[j];
  const Index used = matrix.cols - std::count(counts.begin(), counts.end(), 0);
  const bool whole_factor = 2 * covered > matrix.rows && 8 * length(run) > used;
  if (whole_factor || 2 * length(run) > used ||
      8.0 * static_cast<double>(matrix.offsets[matrix.rows]) > context.memory_left())
    return run;
  Buffer<Index> scattered = rarest_first(context, matrix, counts);
  return scattered.size() > run.size() ? scattered : run;
}

}  // namespace vrs
