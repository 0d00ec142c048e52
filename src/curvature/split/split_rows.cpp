#include "curvature/split/split_rows.hpp"

#include <numeric>

#include "data/row_entries.hpp"

namespace vrs {

bool ColumnSplit::covers(const Buffer<Index> &columns) const {
  return std::all_of(columns.begin(), columns.end(), [&](Index j) {
    return std::binary_search(levels.begin(), levels.end(), j) ||
           std::binary_search(rest.begin(), rest.end(), j);
  });
}

double SplitRows::bytes_for(const Shape &shape, double entries, bool has_levels) {
  return has_levels ? 24 * entries + 56 * shape.rows : 12 * entries + 16 * shape.rows;
}

SplitRows::SplitRows(RowPasses &passes, ColumnSplit split)
    : split_(std::move(split)), rest_(passes.matrix()) {
  if (length(split_.rest) == rest_.cols) return;
  passes.context().spend_passes(1);
  if (rest_.offsets == nullptr) {
    copy_dense(passes);
  } else {
    copy_sparse(passes);
    find_coupling_pattern(passes.context());
  }
}

void SplitRows::copy_dense(RowPasses &passes) {
  const Index width = length(split_.rest);
  values_.resize(rest_.rows * width);
  passes.for_blocks([&](int /*part*/, Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      const RowEntries row(passes.matrix(), i);
      for (Index s = 0; s < width; ++s) values_[i * width + s] = row.value(split_.rest[s]);
    }
  });
  rest_ = {rest_.rows, width, nullptr, nullptr, values_.data(), width};
}

// A counting sort by level, in which the rows without one come last.
void SplitRows::copy_sparse(RowPasses &passes) {
  const MatrixView &matrix = passes.matrix();
  const Index levels = length(split_.levels);
  constexpr std::int32_t kUnused = -1;  // below it, level b is -2 - b
  Buffer<std::int32_t> slots(matrix.cols, kUnused);
  for (Index s = 0; s < length(split_.rest); ++s) slots[split_.rest[s]] = s;
  for (Index b = 0; b < levels; ++b) slots[split_.levels[b]] = -2 - b;

  struct Place {
    Index row;    // first its level
    Index entry;  // first its count
  };
  Buffer<Place> places(matrix.rows);
  passes.for_blocks([&](int /*part*/, Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      Place found{levels, 0};
      RowEntries(matrix, i).for_nonzeros([&](Index j, double /*value*/) {
        found.entry += Index{slots[j] >= 0};
        found.row = slots[j] < kUnused ? -2 - slots[j] : found.row;
      });
      places[i] = found;
    }
  });
  Buffer<Place> next(levels + 2, Place{0, 0});
  for (const Place &place : places) {
    ++next[place.row + 1].row;
    next[place.row + 1].entry += place.entry;
  }
  starts_.assign(levels + 2, 0);
  for (Index b = 1; b < levels + 2; ++b) {
    next[b] = {next[b].row + next[b - 1].row, next[b].entry + next[b - 1].entry};
    starts_[b] = next[b].row;
  }
  for (Place &place : places) {
    Place &free = next[place.row];
    place = std::exchange(free, Place{free.row + 1, free.entry + place.entry});
  }

  offsets_.resize(matrix.rows + 1);
  offsets_.back() = next.back().entry;
  indices_.resize(offsets_.back());
  values_.resize(matrix.ones ? 0 : offsets_.back());
  order_.resize(levels > 0 ? matrix.rows : 0);
  level_values_.resize(order_.size());
  passes.for_blocks([&](int /*part*/, Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      Place place = places[i];
      offsets_[place.row] = place.entry;
      if (levels > 0) order_[place.row] = i;
      RowEntries(matrix, i).for_nonzeros([&](Index j, double value) {
        if (slots[j] < kUnused) level_values_[place.row] = value;
        if (slots[j] < 0) return;
        if (!matrix.ones) values_[place.entry] = value;
        indices_[place.entry++] = slots[j];
      });
    }
  });
  rest_ = {matrix.rows, length(split_.rest), offsets_.data(), indices_.data(), values_.data()};
  rest_.ones = matrix.ones;
}

// A level's columns are marked in a bitmap, whose words then give them in order.
void SplitRows::find_coupling_pattern(Context &context) {
  constexpr Index kBits = 64;
  const Index levels = length(split_.levels);
  const Index words = rest_.cols / kBits + 1;
  const int parts = context.parts_for(static_cast<double>(indices_.size()));
  std::vector<Buffer<std::int32_t>> lists(parts);
  coupling_offsets_.assign(levels + 1, 0);
  context.for_blocks(
      parts, [&](int part) { return share_of(levels, part, parts); }, 256,
      [&](int part, Index begin, Index end) {
        Buffer<std::uint64_t> marks(words, 0);
        Buffer<std::int32_t> list = std::move(lists[part]);
        for (Index level = begin; level < end; ++level) {
          const Index before = length(list);
          for (Index e = offsets_[starts_[level]]; e < offsets_[starts_[level + 1]]; ++e)
            marks[indices_[e] / kBits] |= std::uint64_t{1} << (indices_[e] % kBits);
          for (Index word = 0; word < words; ++word) {
            for (std::uint64_t bits = std::exchange(marks[word], 0); bits != 0; bits &= bits - 1)
              list.push_back(word * kBits + __builtin_ctzll(bits));
          }
          list.push_back(rest_.cols);
          coupling_offsets_[level + 1] = length(list) - before;
        }
        lists[part] = std::move(list);
      });
  std::partial_sum(coupling_offsets_.begin(), coupling_offsets_.end(), coupling_offsets_.begin());
  coupling_indices_ = std::move(lists[0]);
  for (int part = 1; part < parts; ++part)
    coupling_indices_.insert(coupling_indices_.end(), lists[part].begin(), lists[part].end());
}

MatrixView SplitRows::coupling(const double *values) const {
  return {length(split_.levels), rest_.cols + 1, coupling_offsets_.data(), coupling_indices_.data(),
          values};
}

}  // namespace vrs
