#include "rows/packed_matrix.hpp"

#include <numeric>

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

bool promises_speed(const MatrixView &matrix) {
  constexpr double kWorthwhileShare = 0.7;  // of a pass's time
  constexpr Index kSamples = 3;
  if (matrix.offsets != nullptr && matrix.cols > SlicedLines::kLongestSide) return false;
  const Index sampled_rows = std::clamp<Index>(matrix.rows / 64, 2, 32);
  const double shares = sum_over(kSamples, [&](Index k) {
    const Index begin = k * matrix.rows / kSamples;
    return PackedRows::Survey(matrix, {begin, std::min(begin + sampled_rows, matrix.rows)})
        .time_share();
  });
  return shares < kSamples * kWorthwhileShare;
}

}  // namespace

std::shared_ptr<const PackedMatrix> PackedMatrix::make(Context &context, const MatrixView &matrix,
                                                       int parts, double most_bytes) {
  if (!(most_bytes > 0) || !promises_speed(matrix)) return nullptr;
  // Threads take whole blocks, so each gets as many.
  const Index rounds = (matrix.rows - 1) / (parts * PackedRows::block_rows_for(matrix)) + 1;
  const Index block = (matrix.rows - 1) / (parts * rounds) / 8 * 8 + 8;
  const Index count = (matrix.rows - 1) / block + 1;
  auto packed = std::make_shared<PackedMatrix>();
  packed->block_rows_ = block;
  packed->blocks_.resize(count);
  const double allowed = most_bytes / parts;
  Vector bytes(parts, 0);
  context.for_blocks(
      parts, [&](int part) { return share_of(count, part, parts); }, 1,
      [&](int part, Index b, Index /*next*/) {
        if (bytes[part] > allowed) return;
        const PackedRows::Survey survey(matrix,
                                        {b * block, std::min((b + 1) * block, matrix.rows)});
        bytes[part] += survey.bytes();
        if (bytes[part] <= allowed) packed->blocks_[b] = std::make_unique<PackedRows>(survey);
      });
  if (largest_magnitude(bytes) > allowed) return nullptr;
  packed->bytes_ = std::accumulate(bytes.begin(), bytes.end(), 0.0);
  return packed;
}

}  // namespace vrs
