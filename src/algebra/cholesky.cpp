#include "algebra/cholesky.hpp"

#include <cmath>

namespace vrs {

Triangle::Triangle(Index size, Context &context)
    : size_(size), stride_(stride_for(size)), values_((size + kSpareRows) * stride_) {
  const int parts = context.parts_for(static_cast<double>(values_.size()));
  context.pool().run(parts, [&](int part) {
    const Range share = share_of(length(values_), part, parts);
    std::fill(values_.begin() + share.begin, values_.begin() + share.end, 0);
  });
}

void Triangle::add(const Kernels &kernels, const Triangle &other) {
  for (Index i = 0; i < size_; ++i) kernels.add_scaled(1, other.row(i) + i, row(i) + i, size_ - i);
}

void Triangle::mirror() {
  for (Index i = 0; i < size_; ++i) {
    for (Index j = 0; j < i; ++j) row(i)[j] = row(j)[i];
  }
}

void Triangle::sum_over_ranks(Collective &collective) {
  if (!collective.sharded()) return;
  Vector packed;
  packed.reserve(size_ * (size_ + 1) / 2);
  for (Index i = 0; i < size_; ++i) packed.insert(packed.end(), row(i) + i, row(i) + size_);
  collective.sum(packed.data(), length(packed));
  const double *next = packed.data();
  for (Index i = 0; i < size_; next += size_ - i, ++i) std::copy_n(next, size_ - i, row(i) + i);
}

bool factor_cholesky(Context &context, const Kernels &kernels, Triangle &matrix,
                     const double *floors, const MendColumn &mend) {
  constexpr Index kPanel = 32;
  const Index stride = matrix.stride();
  for (Index start = 0; start < matrix.size(); start += kPanel) {
    const Index left = matrix.size() - start;
    const Index width = std::min(kPanel, left);
    double *panel = matrix.row(start) + start;
    for (Index k = 0; k < width; ++k) {
      k = kernels.factor_panel(panel, left, k, width, stride,
                               floors != nullptr ? floors + start : nullptr);
      if (k < width && !(mend && mend(start + k))) return false;
    }
    const Index rest = left - width;
    const int parts = context.parts_for(static_cast<double>(rest * rest * width) / 16);
    context.pool().run(parts, [&](int part) {
      kernels.rank_update_doubles(
          panel + width,
          {width, rest, stride, -1, panel + width * (stride + 1), stride, part, parts});
    });
    context.poll();
  }
  return true;
}

void finish_column(Triangle &factor, Index k, double pivot) {
  double *column = factor.row(k);
  const double inverse = 1 / std::sqrt(pivot);
  for (Index j = k + 1; j < factor.size(); ++j) column[j] = inverse > 0 ? column[j] * inverse : 0;
  column[k] = std::sqrt(pivot);
}

// Below a pivot that is noise the column is noise too, and dividing by the pivot would amplify it.
void factor_above(Context &context, const Kernels &kernels, Triangle &matrix,
                  const Vector &floors) {
  factor_cholesky(context, kernels, matrix, floors.data(), [&](Index k) {
    const double pivot = std::fmax(std::abs(matrix.row(k)[k]), floors[k]);
    finish_column(matrix, k, kInfinity);
    matrix.row(k)[k] = std::sqrt(pivot);
    return true;
  });
}

}  // namespace vrs
