#include "sums/sampled_metric.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// The block of a metric that is not whole. Its sample takes a call, and so O(dimension) operations,
// for each gradient. Larger numbers save passes on wide tables with many factors, and cost time.
constexpr Index kLargestBlock = 128;
constexpr double kGradientsForBlock = 30;  // a coordinate

}  // namespace

double SampledMetric::bytes_for(Index dimension, bool whole) {
  const Index block = whole ? dimension : std::min(kLargestBlock, dimension - 1);
  return SampledHessian::bytes_for(dimension, block) + Triangle::bytes_for(block) +
         8 * 5 * static_cast<double>(dimension);
}

void SampledMetric::refresh(const Snapshot &at, SampledHessian::Request request, double gradients) {
  matrix_ = factor_ = {};
  gradients_ = 0;
  if (whole_) {
    block_ = indices(problem_.dimension());
    SampledHessian sample(problem_, at, block_, request);
    sample.extend(gradients);
    describe(sample);
    diagonal_ = mean_diagonal(at, sample);
    whole_ = fills_block(sample);
    if (whole_) return take_block(sample, diagonal_);
  }
  sample_diagonal(at, request, gradients);
  if (block_.empty()) return;
  ++request.seed;
  SampledHessian sample(problem_, at, block_, request);
  sample.extend(kGradientsForBlock * static_cast<double>(block_.size() + 4));
  gradients_ += sample.gradients();
  if (fills_block(sample)) return take_block(sample, mean_diagonal(at, sample));
  block_.clear();
}

void SampledMetric::sample_diagonal(const Snapshot &at, const SampledHessian::Request &request,
                                    double gradients) {
  block_.clear();
  SampledHessian sample(problem_, at, block_, request);
  sample.extend(gradients);
  describe(sample);
  diagonal_ = mean_diagonal(at, sample);
  shrink_diagonal();
  choose_block(sample);
}

// A few terms of high rank cannot give enough gradients in a few passes.
bool SampledMetric::fills_block(const SampledHessian &sample) const {
  constexpr double kLeastGradients = 4;  // a coordinate
  return sample.complete() ||
         sample.gradients() >= kLeastGradients * static_cast<double>(block_.size());
}

void SampledMetric::describe(const SampledHessian &sample) {
  terms_ = static_cast<double>(sample.terms());
  gradients_ += sample.gradients();
  width_ = sample.width();
  dispersion_ = sample.dispersion();
}

// The diagonal of the sample's mean, plus the ridge. It is noisy where few sampled terms use a
// coordinate, and too little curvature does more harm than too much. So such a coordinate is
// smoothed by one more observation: its own mean, or if it was never seen, a typical one.
Vector SampledMetric::mean_diagonal(const Snapshot &at, const SampledHessian &sample) const {
  constexpr double kFewSightings = 8;
  const Vector &sums = sample.diagonal();
  const Vector &sightings = sample.sightings();
  const auto terms = static_cast<double>(sample.terms());
  double logs = 0;
  double curved = 0;
  for (Index j = 0; j < length(sums); ++j) {
    if (!std::isnormal(sums[j])) continue;
    logs += std::log(sums[j] / sightings[j]);
    ++curved;
  }
  // With no curvature in sight, a step should lower the loss by its own size.
  const double guess = terms * dot(at.gradient, at.gradient) / problem_.level(at);
  const double typical = curved > 0 ? std::exp(logs / curved) : std::isnormal(guess) ? guess : 1;
  Vector diagonal(sums.size());
  for (Index j = 0; j < length(sums); ++j) {
    const bool seen = std::isnormal(sums[j]);
    double sum = seen ? sums[j] : 0;
    if (sightings[j] < kFewSightings)
      sum += sample.unsampled() * (seen ? sum / sightings[j] : typical);
    diagonal[j] = sum / terms + problem_.penalty().l2_at(j);
    if (!std::isnormal(diagonal[j])) diagonal[j] = typical / terms;
  }
  return diagonal;
}

// Shrinks the diagonal towards a multiple of the identity. The inner loop's step is limited by the
// largest Lipschitz constant of a term under M, which a small entry makes large. Only coordinates
// with a ridge are raised, since the ridge says that those are in like units.
void SampledMetric::shrink_diagonal() {
  constexpr double kShrinkage = 5;  // times the geometric mean; more tends to the identity
  const Index size = length(diagonal_);
  const double logs = sum_over(size, [&](Index j) { return std::log(diagonal_[j]); });
  const double raise = kShrinkage * std::exp(logs / static_cast<double>(size));
  inverse_.resize(size);
  for (Index j = 0; j < size; ++j) {
    if (problem_.penalty().l2_at(j) > 0) diagonal_[j] += raise;
    inverse_[j] = 1 / diagonal_[j];
  }
}

// Constants, raw numbers and the levels of small factors are nearly collinear, which no diagonal
// can show. They are also the coordinates that are seen most often and curve most.
void SampledMetric::choose_block(const SampledHessian &sample) {
  constexpr double kOften = 0.5;  // as a share of the most sightings
  const double often = kOften * largest_magnitude(sample.sightings());
  for (Index j = 0; j < length(diagonal_); ++j) {
    if (sample.sightings()[j] > often) block_.push_back(j);
  }
  const Index size = std::min({length(block_), kLargestBlock, length(diagonal_) - 1});
  std::partial_sort(block_.begin(), block_.begin() + size, block_.end(), [&](Index a, Index b) {
    return std::pair(diagonal_[a], a) > std::pair(diagonal_[b], b);
  });
  block_.resize(size);
  std::sort(block_.begin(), block_.end());
}

// Factors the block. A vanishing pivot is a direction that the sample missed, and is replaced by
// its diagonal entry. If the sample is of all terms, the direction is truly flat, and gets a floor.
void SampledMetric::take_block(SampledHessian &sample, const Vector &diagonal) {
  // As shares of the diagonal: a few hundred roundings, and what they may grow to in the factor.
  constexpr double kRoundedPivot = 1e-13;
  constexpr double kMissedPivot = 1e-11;
  const bool complete = sample.complete() && sample.terms() == problem_.terms();
  matrix_ = std::move(sample.block());
  const double share = 1 / static_cast<double>(sample.terms());
  Vector floors(block_.size());
  for (Index i = 0; i < matrix_.size(); ++i) {
    for (Index j = i + 1; j < matrix_.size(); ++j) matrix_.row(i)[j] *= share;
    matrix_.row(i)[i] = diagonal_[block_[i]] = diagonal[block_[i]];
    floors[i] = (complete ? kRoundedPivot : kMissedPivot) * matrix_.row(i)[i];
  }
  factor_ = matrix_;
  factor_cholesky(problem_.context(), problem_.kernels(), factor_, floors.data(), [&](Index k) {
    const double pivot = complete ? floors[k] : matrix_.row(k)[k];
    finish_column(factor_, k, kInfinity);
    factor_.row(k)[k] = std::sqrt(pivot);
    matrix_.row(k)[k] = diagonal_[block_[k]] += pivot;
    return true;
  });
  matrix_.mirror();
}

void SampledMetric::solve(Vector &vector) const {
  part_.resize(block_.size());
  for (Index b = 0; b < length(block_); ++b) part_[b] = vector[block_[b]];
  if (!block_.empty()) solve_cholesky(problem_.kernels(), factor_, part_.data());
  for (Index j = 0; j < length(inverse_); ++j) vector[j] *= inverse_[j];
  for (Index b = 0; b < length(block_); ++b) vector[block_[b]] = part_[b];
}

void SampledMetric::add_column(Index j, double factor, Vector &out) const {
  if (whole_) return problem_.kernels().add_scaled(factor, matrix_.row(j), out.data(), length(out));
  const auto place = std::lower_bound(block_.begin(), block_.end(), j);
  if (place == block_.end() || *place != j) {
    out[j] += factor * diagonal_[j];
    return;
  }
  const double *row = matrix_.row(place - block_.begin());
  for (Index b = 0; b < length(block_); ++b) out[block_[b]] += factor * row[b];
}

void SampledMetric::multiply(const Vector &v, Vector &out) const {
  out.assign(v.size(), 0);
  for (Index j = 0; j < length(v); ++j) {
    if (v[j] != 0) add_column(j, v[j], out);
  }
}

}  // namespace vrs
