#include "inference/working_columns.hpp"

#include <utility>

#include "algebra/vectors.hpp"
#include "data/dataset.hpp"
#include "data/row_entries.hpp"

namespace vrs {

WorkingColumns::WorkingColumns(const Machine &machine, const MatrixView &matrix,
                               ColumnLayout layout)
    : machine_(machine), matrix_(matrix), layout_(std::move(layout)) {
  copy_rows();
}

Vector WorkingColumns::combine(const Vector &by_place, const Vector &by_level) const {
  Vector sum(layout_.coordinates, 0);
  for (Index b = 0; b < length(by_level); ++b) sum[levels().coordinates[b]] = by_level[b];
  for (Index p = 0; p < places(); ++p) {
    if (replaced_.count(p) == 0) sum[layout_.rest[p]] = by_place[p];
  }
  for (const auto &[place, combination] : replaced_) add_scaled(by_place[place], combination, sum);
  return sum;
}

void WorkingColumns::replace(std::map<Index, Vector> combinations) {
  combinations.merge(replaced_);
  replaced_ = std::move(combinations);
  copy_rows();
}

void WorkingColumns::add_weights_of(Index coordinate, Index place, double factor,
                                    double *out) const {
  if (place >= 0 && replaced_.count(place) == 0) out[place] += factor;
  for (const auto &[other, combination] : replaced_) out[other] += factor * combination[coordinate];
}

// In twice the precision, as high[(row - begin) * replaced columns + column].
void WorkingColumns::find_replaced_values(Index begin, Index end, const Vector &weights,
                                          Vector &high, Vector &low) const {
  high.clear();
  for (Index i = begin; i < end; ++i) {
    const Index level = levels().of_row.empty() ? -1 : levels().of_row[i];
    const Index constant = std::max(matrix_.cols, level < 0 ? 0 : levels().coordinates[level]);
    for (const auto &[place, combination] : replaced_) high.push_back(combination[constant]);
  }
  low.assign(high.size(), 0);
  machine_.kernels.multiply_precisely(matrix_, begin, end, weights.data(), length(replaced_),
                                      high.data(), low.data());
  add_scaled(1, low, high);
}

// Its places must rise, and the columns whose coefficient is 0 have the last ones.
void WorkingColumns::append_row(Index row, const Buffer<std::int32_t> &place_of,
                                const double *replaced) {
  Index end = offsets_[row];
  const auto put = [&](Index place, double value) {
    indices_[end] = static_cast<std::int32_t>(place);
    values_[end++] = value;
  };
  auto next = replaced_.begin();
  const auto put_replaced_before = [&](Index place) {
    for (; next != replaced_.end() && next->first < place; ++next) put(next->first, *replaced++);
  };
  if (place_of.back() >= 0) put(place_of.back(), 1);
  for (const Range run : {Range{0, layout_.first_zero}, Range{layout_.first_zero, places()}}) {
    if (run.begin == run.end) continue;
    RowEntries(matrix_, row).for_nonzeros([&](Index column, double value) {
      const Index place = place_of[column];
      if (place < run.begin || place >= run.end) return;
      put_replaced_before(place);
      put(place, value);
    });
  }
  put_replaced_before(places());
  offsets_[row + 1] = end;
}

void WorkingColumns::copy_rows() {
  constexpr Index kBlock = 128;
  const Index width = length(replaced_);
  const Index most = std::min(stored_entries(matrix_) + matrix_.rows * (width + 1),
                              checked_product(matrix_.rows, places()));
  memory_.reset();
  memory_.emplace(machine_.context,
                  12.0 * static_cast<double>(most + matrix_.rows) +
                      24.0 * static_cast<double>(width * (layout_.coordinates + kBlock)),
                  "a copy of its rows");
  offsets_.assign(matrix_.rows + 1, 0);
  Buffer<std::int32_t>().swap(indices_);
  Vector().swap(values_);
  indices_.resize(most);
  values_.resize(most);

  Buffer<std::int32_t> place_of(matrix_.cols + 1,
                                -1);  // of the coordinates that are kept as they are
  for (Index p = 0; p < places(); ++p) {
    if (replaced_.count(p) == 0) place_of[layout_.rest[p]] = static_cast<std::int32_t>(p);
  }
  Vector weights(matrix_.cols * width);
  Index slot = 0;
  for (const auto &[place, combination] : replaced_) {
    for (Index j = 0; j < matrix_.cols; ++j) weights[j * width + slot] = combination[j];
    ++slot;
  }
  Vector high;
  Vector low;
  for (Index begin = 0; begin < matrix_.rows; begin += kBlock) {
    const Index end = std::min(begin + kBlock, matrix_.rows);
    if (width > 0) find_replaced_values(begin, end, weights, high, low);
    for (Index i = begin; i < end; ++i) append_row(i, place_of, high.data() + (i - begin) * width);
    machine_.context.poll();
  }
  rows_ = {matrix_.rows, places(), offsets_.data(), indices_.data(), values_.data()};
}

}  // namespace vrs
