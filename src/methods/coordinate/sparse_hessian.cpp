#include "methods/coordinate/sparse_hessian.hpp"

namespace vrs {

bool SparseHessian::prepare(const SetRows &rows, const Vector &second, double products) {
  constexpr double kPairCost = 1.2;  // in entries of a product
  if (too_full_ || kPairCost * rows.pairs > products * set_.entries()) return false;
  made_for_.clear();
  memory_.reset();
  const double bytes = 36 * set_.entries() + 16 * problem_.shape().rows;  // at most, with its half
  if (bytes > problem_.context().memory_left()) return false;
  memory_.emplace(problem_.context(), bytes, "the Hessian of its working set");
  problem_.context().spend_passes(set_.entries() / entries_of_a_pass(problem_));
  too_full_ = !sum_upper(rows, second);  // and the sets only grow
  if (too_full_) return false;
  mirror();
  second_ = second;
  made_for_ = set_.coordinates;
  return true;
}

// False if that half alone has more entries than the columns.
bool SparseHessian::sum_upper(const SetRows &rows, const Vector &second) {
  const Index size = set_.size();
  centring_.set_total(sum_over(problem_.rows(), [&](Index i) { return second[i]; }));
  centring_.means.resize(size);
  squares_.resize(size);
  offsets_.assign(1, 0);
  places_.clear();
  values_.clear();
  Buffer<Index> next(rows.offsets.begin(), rows.offsets.end());  // each row's entry in this column
  Vector sums(size, 0);
  Buffer<std::int32_t> met;
  for (Index s = 0; s < size; ++s) {
    const ColumnCache::Column column = set_.columns[s];
    double moment = 0;
    Index count = 0;
    for (Index e = 0; e < column.size; ++e) {
      const Index i = column.rows[e];
      const double weight = second[i] * column.values[e];
      const Index begin = next[i]++;
      const Index end = rows.offsets[i + 1];
      moment += weight;
      if (length(met) < count + end - begin) met.resize(2 * (count + end - begin));
      for (Index at = begin; at < end; ++at) {
        const std::int32_t t = rows.places[at];
        met[count] = t;
        count += Index{sums[t] == 0};
        sums[t] += weight * rows.values[at];
      }
    }
    centring_.means[s] = problem_.has_intercept() ? moment / centring_.total : 0;
    squares_[s] = std::exchange(sums[s], 0);
    for (Index m = 0; m < count; ++m) {
      if (sums[met[m]] == 0) continue;
      places_.push_back(met[m]);
      values_.push_back(std::exchange(sums[met[m]], 0));
    }
    offsets_.push_back(length(places_));
    if (places_.size() > rows.places.size()) return false;
    problem_.context().poll();
  }
  return true;
}

// The diagonal stays apart.
void SparseHessian::mirror() {
  const Index size = set_.size();
  Buffer<Index> offsets(size + 2, 0);
  for (Index s = 0; s < size; ++s) offsets[s + 2] = offsets_[s + 1] - offsets_[s];
  for (const Index t : places_) ++offsets[t + 2];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<std::int32_t> places(2 * places_.size());
  Vector values(places.size());
  for (Index s = 0; s < size; ++s) {
    for (Index at = offsets_[s]; at < offsets_[s + 1]; ++at) {
      const Index own = offsets[s + 1]++;
      const Index other = offsets[places_[at] + 1]++;
      places[own] = places_[at];
      places[other] = static_cast<std::int32_t>(s);
      values[own] = values[other] = values_[at];
    }
  }
  offsets_ = std::move(offsets);
  places_ = std::move(places);
  values_ = std::move(values);
}

SparseModel::SparseModel(const SparseHessian &hessian, const Vector &gradient, double imbalance)
    : ColumnModel(hessian.problem_, hessian.set_),
      hessian_(hessian),
      slopes_(gradient),
      image_(gradient.size()),
      imbalance_(imbalance) {
  for (Index s = 0; s < set_.size(); ++s)
    set_diagonal(s, centring().curvature(s, hessian.squares_[s]));
}

void SparseModel::move(Index s, double change) {
  const Index start = hessian_.offsets_[s];
  const ColumnCache::Column row{hessian_.places_.data() + start, hessian_.values_.data() + start,
                                hessian_.offsets_[s + 1] - start};
  row.add_to(change, slopes_.data());
  slopes_[s] += change * (hessian_.squares_[s] + set_.penalty.l2_at(s));
  imbalance_ += change * centring().means[s] * centring().total;
  entries_read_ += row.size / 2;
}

double SparseModel::bend(const Vector &direction) {
  const MatrixView matrix{set_.size(), set_.size(), hessian_.offsets_.data(),
                          hessian_.places_.data(), hessian_.values_.data()};
  kernels().multiply(matrix, 0, set_.size(), nullptr, direction.data(), 1, image_.data());
  for (Index s = 0; s < set_.size(); ++s) image_[s] += hessian_.squares_[s] * direction[s];
  set_.penalty.add_l2_gradient(direction, image_);
  shift_ = dot(direction, centring().means);
  entries_read_ += length(hessian_.places_) / 2;
  return dot(direction, image_) - centring().total * square(shift_);
}

void SparseModel::advance(double step) {
  add_scaled(step, image_, slopes_);
  imbalance_ += step * shift_ * centring().total;
}

void SparseModel::multiply(const Buffer<Index> &support, const Vector &v, Vector &out) {
  spread_.assign(set_.size(), 0);
  for (Index at = 0; at < length(support); ++at) spread_[support[at]] = v[at];
  bend(spread_);
  for (Index at = 0; at < length(support); ++at)
    out[at] = image_[support[at]] - centring().means[support[at]] * shift_ * centring().total;
}

}  // namespace vrs
