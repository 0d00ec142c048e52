// With c the sum of the rows, the point d = c + B^T u nearest to 0 over u >= 0 has B d >= 0 and
// c.d = |d|^2. So it is a direction of the kind wanted, unless it is 0; and then 1 + u is a
// positive combination of the rows that vanishes, which rules out any (Stiemke's lemma). That
// least-squares problem is solved by the active-set method of Lawson and Hanson (1974, chapter 23).
// Limits are rows of B that are left out of c.
#include "certificate/cone.hpp"

#include "algebra/vectors.hpp"

namespace vrs {
namespace {

// The rows have length 1. These are the least that a direction must gain on them, and the most, for
// each unit of its length, that it may lose on one to rounding.
constexpr double kLeastGain = 1e-7;
constexpr double kRoundingLoss = 1e-10;

// The columns' scales come from the first `gaining` entries.
void normalise(Context &context, Vector &rows, Index gaining, Vector &scales) {
  const Index width = length(scales);
  for (Index at = 0; at < gaining; ++at)
    scales[at % width] = std::max(scales[at % width], std::abs(rows[at]));
  context.collective().max(scales.data(), width);
  for (double &scale : scales) scale = scale > 0 ? 1 / scale : 1;
  context.for_each(length(rows) / width, [&](Index i) {
    double *row = &rows[i * width];
    const double norm =
        std::sqrt(sum_over(width, [&](Index j) { return square(row[j] *= scales[j]); }));
    for (Index j = 0; norm > 0 && j < width; ++j) row[j] /= norm;
  });
}

// The rows that have u > 0, with an orthonormal basis of their span.
class ActiveRows {
 public:
  explicit ActiveRows(Vector sum) : sum_(std::move(sum)) {}

  void add(Vector row) {
    rows_.push_back(std::move(row));
    weights_.push_back(0);
    extend_basis();
    for (Vector wanted = best_weights(); !move_towards(wanted);) wanted = best_weights();
  }

  [[nodiscard]] Vector nearest_point() const {
    Vector point = sum_;
    orthogonalise(point);
    return point;
  }

 private:
  // Twice is enough (Kahan). Returns what it took out.
  Vector orthogonalise(Vector &v) const {
    Vector shares(basis_.size(), 0);
    for (int round = 0; round < 2; ++round) {
      for (Index k = 0; k < length(basis_); ++k) {
        const double share = dot(basis_[k], v);
        add_scaled(-share, basis_[k], v);
        shares[k] += share;
      }
    }
    return shares;
  }

  void extend_basis() {
    while (basis_.size() < rows_.size()) {
      Vector v = rows_[basis_.size()];
      triangle_.push_back(orthogonalise(v));
      triangle_.back().push_back(std::sqrt(dot(v, v)));
      scale(v, 1 / triangle_.back().back());
      basis_.push_back(std::move(v));
    }
  }

  [[nodiscard]] Vector best_weights() const {
    Vector point = sum_;
    Vector weights = orthogonalise(point);
    scale(weights, -1);
    for (Index k = length(weights) - 1; k >= 0; --k) {
      weights[k] /= triangle_[k][k];
      for (Index l = 0; l < k; ++l) weights[l] -= weights[k] * triangle_[k][l];
    }
    return weights;
  }

  // False if a weight reached 0 on the way; its row has then left.
  bool move_towards(const Vector &wanted) {
    double step = kInfinity;
    Index leaving = -1;
    for (Index k = 0; k < length(wanted); ++k) {
      if (wanted[k] > 0) continue;
      const double limit = weights_[k] > 0 ? weights_[k] / (weights_[k] - wanted[k]) : 0;
      if (!(limit >= step)) std::tie(step, leaving) = std::pair(limit, k);
    }
    for (Index k = 0; k < length(wanted); ++k)
      weights_[k] += std::fmin(step, 1) * (wanted[k] - weights_[k]);
    if (leaving < 0) return true;
    rows_.erase(rows_.begin() + leaving);
    weights_.erase(weights_.begin() + leaving);
    basis_.resize(leaving);
    triangle_.resize(leaving);
    extend_basis();
    return false;
  }

  Vector sum_, weights_;
  std::vector<Vector> rows_, basis_, triangle_;
};

// The row that loses most along d, from whichever rank has it; empty if none loses.
Vector worst_row(Context &context, const Vector &rows, const Vector &d) {
  const Index width = length(d);
  double worst = kRoundingLoss * std::sqrt(dot(d, d));
  Index found = -1;
  context.for_each(length(rows) / width, [&](Index i) {
    const double loss = -sum_over(width, [&](Index j) { return rows[i * width + j] * d[j]; });
    if (loss > worst) std::tie(worst, found) = std::pair(loss, i);
  });
  Collective &collective = context.collective();
  const bool has_worst = collective.max(worst) == worst && found >= 0;
  const double owner = collective.max(has_worst ? collective.rank() : -1);
  if (owner < 0) return {};
  Vector row(width, 0);
  if (owner == collective.rank()) std::copy_n(&rows[found * width], width, row.begin());
  collective.sum(row.data(), width);
  return row;
}

}  // namespace

bool cone_is_affordable(Context &context, double entries) {
  constexpr double kMostEntries = 2e7;  // each iteration reads them all
  return entries <= kMostEntries && context.has_memory(8 * entries);
}

std::optional<Vector> find_cone_direction(Context &context, Vector rows, const Vector &limits,
                                          Index width) {
  const Index gaining = length(rows);
  rows.insert(rows.end(), limits.begin(), limits.end());
  Vector scales(width, 0);
  normalise(context, rows, gaining, scales);
  Vector sum(width, 0);
  for (Index at = 0; at < gaining; ++at) sum[at % width] += rows[at];
  context.collective().sum(sum.data(), width);

  ActiveRows active(std::move(sum));
  const Index most_additions =
      20 * width + 100;  // it takes two or three a column, unless it cycles
  for (Index additions = 0; additions < most_additions; ++additions) {
    Vector d = active.nearest_point();
    if (!all_finite(d)) break;
    if (dot(d, d) <= square(kLeastGain)) return Vector();
    Vector row = worst_row(context, rows, d);
    if (row.empty()) {
      for (Index j = 0; j < width; ++j) d[j] *= scales[j];
      return d;
    }
    active.add(std::move(row));
    context.poll();
    context.check_passes(0);
  }
  return std::nullopt;
}

}  // namespace vrs
