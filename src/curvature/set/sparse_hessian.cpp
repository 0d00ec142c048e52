#include "curvature/set/sparse_hessian.hpp"

namespace vrs {

bool SparseHessian::prepare(const Vector &second, double products) {
  const SetRows &rows = *set_.rows();
  constexpr double kPairCost = 1.2;  // in entries of a product
  if (too_full_ || kPairCost * rows.pairs > products * set_.entries()) return false;
  made_for_.clear();
  product_.forget();
  memory_.reset();
  const double bytes = 36 * set_.entries() + 16 * problem_.shape().rows;  // at most, with its half
  if (bytes > problem_.context().memory_left()) return false;
  memory_.emplace(problem_.context(), bytes, "the Hessian of its working set");
  problem_.context().spend_passes(set_.passes(set_.entries()));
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
  centring_.set_total(sum_of(second));
  centring_.means.resize(size);
  squares_.resize(size);
  apart_.offsets.assign(1, 0);
  apart_.indices.clear();
  apart_.values.clear();
  Buffer<Index> next(rows.offsets.begin(), rows.offsets.end());  // each row's entry in this column
  const double pairs_an_entry = rows.pairs / (set_.entries() + 1);
  Vector sums(size, 0);
  Buffer<std::int32_t> met;
  for (Index s = 0; s < size; ++s) {
    const ColumnCache::Column column = set_.columns[s];
    double moment = 0;
    const bool scanned =
        pairs_an_entry * static_cast<double>(column.size) > static_cast<double>(size - s);
    Index count = scanned ? size - s : 0;
    if (length(met) < count) met.resize(count);
    std::iota(met.begin(), met.begin() + count, s);
    for (Index e = 0; e < column.size; ++e) {
      const Index i = column.rows[e];
      const double weight = second[i] * column.values[e];
      const Index begin = next[i]++;
      const Index end = rows.offsets[i + 1];
      moment += weight;
      // A long column meets most of the others, which are then cheaper to look through than to
      // list.
      if (scanned) {
        const ColumnCache::Column rest{&rows.places[begin], &rows.values[begin], end - begin};
        rest.add_to(weight, sums.data());
        continue;
      }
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
      apart_.indices.push_back(met[m]);
      apart_.values.push_back(std::exchange(sums[met[m]], 0));
    }
    apart_.offsets.push_back(length(apart_.indices));
    if (apart_.indices.size() > rows.places.size()) return false;
    problem_.context().poll();
  }
  return true;
}

// The diagonal stays apart.
void SparseHessian::mirror() {
  const Index size = set_.size();
  Buffer<Index> offsets(size + 2, 0);
  for (Index s = 0; s < size; ++s) offsets[s + 2] = apart_.offsets[s + 1] - apart_.offsets[s];
  for (const Index t : apart_.indices) ++offsets[t + 2];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<std::int32_t> places(2 * apart_.indices.size());
  Vector values(places.size());
  for (Index s = 0; s < size; ++s) {
    for (Index at = apart_.offsets[s]; at < apart_.offsets[s + 1]; ++at) {
      const Index own = offsets[s + 1]++;
      const Index other = offsets[apart_.indices[at] + 1]++;
      places[own] = apart_.indices[at];
      places[other] = static_cast<std::int32_t>(s);
      values[own] = values[other] = apart_.values[at];
    }
  }
  apart_.offsets = std::move(offsets);
  apart_.indices = std::move(places);
  apart_.values = std::move(values);
}

SparseModel::SparseModel(SparseHessian &hessian, const Vector &start, const Vector &gradient,
                         double imbalance, ColumnClusters &finder)
    : CentredModel(hessian.set_, start, hessian.second_, finder),
      hessian_(hessian),
      slopes_(gradient),
      image_(gradient.size()) {
  centring_ = hessian.centring_;
  imbalance_ = imbalance;
  for (Index s = 0; s < set_.size(); ++s)
    set_diagonal(s, centring_.curvature(s, hessian.squares_[s]));
}

void SparseModel::move(Index s, double change) {
  const Index start = hessian_.apart_.offsets[s];
  const ColumnCache::Column row{hessian_.apart_.indices.data() + start,
                                hessian_.apart_.values.data() + start,
                                hessian_.apart_.offsets[s + 1] - start};
  row.add_to(change, slopes_.data());
  slopes_[s] += change * (hessian_.squares_[s] + set_.penalty.l2_at(s));
  imbalance_ += change * centring_.means[s] * centring_.total;
  entries_read_ += static_cast<double>(row.size) / 2;
}

double SparseModel::bend(const Vector &direction) {
  const MatrixView matrix{set_.size(), set_.size(), hessian_.apart_.offsets.data(),
                          hessian_.apart_.indices.data(), hessian_.apart_.values.data()};
  hessian_.product_.multiply(matrix, direction, image_);
  for (Index s = 0; s < set_.size(); ++s) image_[s] += hessian_.squares_[s] * direction[s];
  set_.penalty.add_l2_gradient(direction, image_);
  shift_ = dot(direction, centring_.means);
  entries_read_ += hessian_.entries() / 2;
  return dot(direction, image_) - centring_.total * square(shift_);
}

void SparseModel::advance(double step) {
  add_scaled(step, image_, slopes_);
  imbalance_ += step * shift_ * centring_.total;
}

}  // namespace vrs
