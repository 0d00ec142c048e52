#include "rows/packed_rows.hpp"

#include <numeric>

#include "data/typed_arrays.hpp"

namespace vrs {
namespace {

// Calls visit(row in the block, column, value) on every stored entry, row by row.
template <class Visit>
void for_entries(const MatrixView &matrix, Range rows, const Visit &visit) {
  if (matrix.offsets != nullptr) {
    with_entries(matrix, [&](const auto *indices, const auto *values) {
      for (Index i = rows.begin; i < rows.end; ++i) {
        for (Index e = matrix.offsets[i], end = matrix.offsets[i + 1]; e < end; ++e)
          visit(i - rows.begin, indices[e] - matrix.index_base, matrix.ones ? 1.0 : values[e]);
      }
    });
    return;
  }
  with_values(matrix, [&, cols = matrix.cols](const auto *values) {
    for (Index i = rows.begin; i < rows.end; ++i) {
      const auto *row = values + i * matrix.stride;
      for (Index j = 0; j < cols; ++j) visit(i - rows.begin, j, static_cast<double>(row[j]));
    }
  });
}

// Entries that arrive row by row.
class Gathered {
 public:
  Gathered(Index rows, Index entries, bool valued)
      : offsets_(rows + 1, 0), columns_(entries), values_(valued ? entries : 0) {}

  void add(Index row, Index column, double value) {
    ++offsets_[row + 1];
    columns_[count_] = static_cast<std::int32_t>(column);
    if (!values_.empty()) values_[count_] = value;
    ++count_;
  }

  void slice(Index cols, SlicedLines &by_row, SlicedLines &by_column) {
    if (count_ == 0) return;
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    const SlicedLines::Source rows{length(offsets_) - 1, offsets_.data(), columns_.data(),
                                   data_or_null(values_)};
    by_row = SlicedLines(rows);
    by_column = SlicedLines::transposed(rows, cols);
  }

 private:
  Buffer<Index> offsets_;
  Buffer<std::int32_t> columns_;
  Vector values_;
  Index count_ = 0;
};

}  // namespace

Index PackedRows::block_rows_for(const MatrixView &matrix) {
  constexpr Index kMostEntries = Index{1} << 21;
  const Index rows = kMostEntries * matrix.rows / (stored_entries(matrix) + 1);
  return 8 * std::clamp<Index>(rows / 8, 8, 256);
}

PackedRows::Survey::Survey(const MatrixView &matrix, Range rows)
    : matrix_(matrix), rows_(rows), forms_(matrix.cols, kSliced) {
  constexpr Index kWholeAdvantage = 3;  // in speed, of an entry of a whole column
  struct Tally {
    std::int32_t nonzeros = 0;
    std::int32_t ones = 0;
    Form form = kBytes;
  };
  std::vector<Tally> tallies(matrix.cols);
  for_entries(matrix, rows, [all = tallies.data()](Index /*row*/, Index j, double value) {
    Tally &tally = all[j];
    const int whole = std::abs(value) < 256 ? static_cast<int>(value) : -1;
    if (whole >= 0 && whole == value) {
      tally.nonzeros += static_cast<int>(whole != 0);
      tally.ones += static_cast<int>(whole == 1);
    } else {
      ++tally.nonzeros;
      tally.form = std::max(tally.form, static_cast<float>(value) == value ? kFloats : kDoubles);
    }
  });
  for (Index j = 0; j < matrix.cols; ++j) {
    const Tally &tally = tallies[j];
    if (kWholeAdvantage * tally.nonzeros > rows.end - rows.begin ||
        matrix.cols > SlicedLines::kLongestSide) {
      forms_[j] = tally.form;
      ++whole_[tally.form];
    } else {
      ones_ += tally.ones;
      others_ += tally.nonzeros - tally.ones;
    }
  }
}

// A line takes its number, and there is at most one an entry.
double PackedRows::Survey::bytes() const {
  const Index rows = rows_.end - rows_.begin;
  const Index whole = whole_[kBytes] + 4 * whole_[kFloats] + 8 * whole_[kDoubles];
  return static_cast<double>(rows * whole + 8 * ones_ + 24 * others_ + 4 * matrix_.cols);
}

// In nanoseconds an entry of one product, fitted to measured times.
double PackedRows::Survey::time_share() const {
  constexpr double kCachedBytes = 4e6;
  const auto rows = static_cast<double>(rows_.end - rows_.begin);
  const auto cols = static_cast<double>(matrix_.cols);
  const double width = matrix_.single ? 4 : 8;
  const bool cached = width * static_cast<double>(stored_entries(matrix_)) < kCachedBytes;
  const auto dense = [&](double bytes) { return std::max(0.12, cached ? 0 : 0.04 * bytes); };
  const double plain =
      matrix_.offsets == nullptr
          ? rows * (cols * dense(width) + 1)
          : 0.8 * static_cast<double>(matrix_.offsets[rows_.end] - matrix_.offsets[rows_.begin]);
  const auto run = static_cast<double>(std::min(block_rows_for(matrix_), matrix_.rows));
  const auto whole = [&](Form form, double bytes) {
    return static_cast<double>(whole_[form]) * rows * (dense(bytes) + 2 / run);
  };
  return (whole(kBytes, 1) + whole(kFloats, 4) + whole(kDoubles, 8) +
          0.35 * static_cast<double>(ones_) + 0.65 * static_cast<double>(others_)) /
         plain;
}

PackedRows::PackedRows(const Survey &survey) {
  const MatrixView &matrix = survey.matrix_;
  const Index rows = survey.rows_.end - survey.rows_.begin;
  Buffer<Index> starts(matrix.cols);
  const auto lay_out = [&](auto &whole, Survey::Form form) {
    for (Index j = 0; j < matrix.cols; ++j) {
      if (survey.forms_[j] != form) continue;
      starts[j] = rows * length(whole.columns);
      whole.columns.push_back(static_cast<std::int32_t>(j));
    }
    whole.values.assign(rows * length(whole.columns), 0);
    return whole.values.data();
  };
  std::uint8_t *bytes = lay_out(bytes_, Survey::kBytes);
  float *floats = lay_out(floats_, Survey::kFloats);
  double *doubles = lay_out(doubles_, Survey::kDoubles);
  Gathered ones(rows, survey.ones_, false);
  Gathered others(rows, survey.others_, true);
  for_entries(matrix, survey.rows_,
              [&ones, &others, bytes, floats, doubles, starts = starts.data(),
               forms = survey.forms_.data()](Index i, Index j, double value) {
                if (forms[j] == Survey::kSliced) {
                  if (value != 0) (value == 1 ? ones : others).add(i, j, value);
                } else if (forms[j] == Survey::kBytes) {
                  bytes[starts[j] + i] = static_cast<std::uint8_t>(value);
                } else if (forms[j] == Survey::kFloats) {
                  floats[starts[j] + i] = static_cast<float>(value);
                } else {
                  doubles[starts[j] + i] = value;
                }
              });
  ones.slice(matrix.cols, ones_by_row_, ones_by_column_);
  others.slice(matrix.cols, others_by_row_, others_by_column_);
  view_ = {rows,
           bytes_.view(),
           floats_.view(),
           doubles_.view(),
           ones_by_row_.view(),
           others_by_row_.view(),
           ones_by_column_.view(),
           others_by_column_.view()};
}

}  // namespace vrs
