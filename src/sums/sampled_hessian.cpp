#include "sums/sampled_hessian.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// Finding r factors of a term takes r^2 operations a coordinate.
constexpr Index kMostFactorsOfTerm = 64;
constexpr Index kWaitingProducts = 48;
// Of a term's curvature. Leaving less out saves a product.
constexpr double kNegligibleDamping = 0.01;

// One factor a term is enough unless the whole matrix is wanted.
Index most_factors(Index dimension, Index block) {
  return block == dimension ? std::min(dimension, kMostFactorsOfTerm) : 1;
}

}  // namespace

SampledHessian::SampledHessian(SumProblem &problem, const Snapshot &at, const Buffer<Index> &block,
                               const Request &request)
    : problem_(problem),
      request_(request),
      probe_(problem, at, most_factors(problem.dimension(), length(block)), request.seed),
      first_(Random(~request.seed).below(request.population)),
      places_(problem.dimension(), -1),
      listed_(block.size()),
      entries_(block.size()),
      matrix_(length(block)),
      panel_(kWaitingProducts * matrix_.stride()),
      diagonal_(problem.dimension(), 0),
      sightings_(problem.dimension(), 0) {
  for (Index b = 0; b < length(block); ++b) places_[block[b]] = b;
}

double SampledHessian::bytes_for(Index dimension, Index block) {
  const Index numbers = 3 * dimension + (kWaitingProducts + 2) * Triangle::stride_for(block);
  return TermProbe::bytes_for(dimension, most_factors(dimension, block)) +
         Triangle::bytes_for(block) + 8 * static_cast<double>(numbers);
}

// Each call costs O(dimension). For a diagonal alone, terms that barely overlap can share one.
Index SampledHessian::group_size() const {
  constexpr double kSinglesForWidth = 16;
  constexpr double kCoveredShare = 0.25;  // of the coordinates; more makes the terms interfere
  if (matrix_.size() > 0 || singles_ < kSinglesForWidth) return 1;
  const double size = kCoveredShare * static_cast<double>(problem_.dimension()) / width();
  return std::clamp<Index>(static_cast<Index>(size), 1, request_.population - terms_);
}

void SampledHessian::extend(double gradients) {
  while (gradients_ < gradients && !has_every_term()) {
    const Index count = group_size();
    gradients_ += static_cast<double>(probe_.probe({first_ + terms_, count, request_.population}));
    terms_ += count;
    exhausted_ = exhausted_ && probe_.exhausted();
    squared_slopes_ += probe_.squared_slope();
    bends_ += probe_.bend();
    if (count == 1) {
      ++singles_;
      widths_ += static_cast<double>(probe_.support().size());
    }
    for (const Index j : probe_.support()) ++sightings_[j];
    // One move finds about one term's worth of a group's curvature.
    for (Index k = 0; k < probe_.factors(); ++k)
      add_outer(probe_.factor(k), static_cast<double>(count));
    if (request_.damping * probe_.squared_slope() > kNegligibleDamping * probe_.bend())
      add_outer(probe_.gradient().data(), request_.damping);
  }
  flush_panel();
}

void SampledHessian::add_outer(const double *values, double weight) {
  constexpr Index kTileSpeedup = 2;  // a side; tiles do a product in a quarter of the time
  const Buffer<Index> &support = probe_.support();
  Index size = 0;
  for (Index c = 0; c < length(support); ++c) {
    diagonal_[support[c]] += weight * square(values[c]);
    if (places_[support[c]] < 0) continue;
    listed_[size] = places_[support[c]];
    entries_[size++] = values[c];
  }
  if (kTileSpeedup * size <= matrix_.size()) {
    for (Index c = 0; c < size; ++c) {
      double *row = matrix_.row(listed_[c]);
      const double factor = weight * entries_[c];
      for (Index e = c; e < size; ++e) row[listed_[e]] += factor * entries_[e];
    }
    return;
  }
  double *row = &panel_[panel_rows_ * matrix_.stride()];
  std::fill_n(row, matrix_.stride(), 0);
  const double root = std::sqrt(weight);
  for (Index c = 0; c < size; ++c) row[listed_[c]] = root * entries_[c];
  if (++panel_rows_ == kWaitingProducts) flush_panel();
}

void SampledHessian::flush_panel() {
  if (panel_rows_ == 0) return;
  const Index stride = matrix_.stride();
  problem_.kernels().rank_update_doubles(
      panel_.data(), {panel_rows_, matrix_.size(), stride, 1, matrix_.row(0), stride, 0, 1});
  panel_rows_ = 0;
}

}  // namespace vrs
