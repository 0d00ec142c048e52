#include "inference/meat.hpp"

#include "algebra/vectors.hpp"
#include "data/row_entries.hpp"

namespace vrs {
namespace {

constexpr Index kScoreBatch = 4 * OuterProducts::kLongestRun;  // vectors added to a sum at a time

// The change of the margins along a replaced place's direction, or any place's for Cox.
Vector margins_along(FittedRows &fitted, const HessianBasis &basis, Index place) {
  LinearProblem &problem = fitted.problem();
  Vector margins(problem.rows());
  // A direction that is one column is read faster by a search of each row, if the rows are long.
  constexpr double kLongRow = 16;
  const bool searches = problem.shape().entries > kLongRow * problem.shape().rows;
  const Index j = basis.coordinates[place];
  if (searches && !basis.is_replaced(place) && j < problem.cols()) {
    for (Index i = 0; i < length(margins); ++i) {
      const RowEntries row(problem.passes().matrix(), i);
      const Index entry = row.lower_bound(j);
      margins[i] = entry < row.size() && row.column(entry) == j ? row.value(entry) : 0;
    }
    return margins;
  }
  Vector direction(problem.dimension(), 0);
  for (Index row = 0; row < length(basis.coordinates); ++row)
    direction[basis.coordinates[row]] = basis.directions.row(row)[place];
  problem.find_margin_change(direction, margins);
  if (basis.levels() == 0 || !problem.precise()) return margins;

  // Large means within the levels were rounded, so what is left of them is taken out as well.
  Vector changes = margins;
  Vector sums;
  problem.curvature(fitted.snapshot())->multiply(changes);
  problem.sum_slopes(changes, sums);
  direction.assign(direction.size(), 0);
  for (Index b = 0; b < basis.levels(); ++b) {
    const Index level = basis.coordinates[basis.places() + b];
    direction[level] = sums[level] / basis.level_squares[b];
  }
  problem.find_margin_change(direction, changes);
  add_scaled(-1, changes, margins);
  return margins;
}

// Sums the scores of *groups*, which are rows or clusters. Most scores are read from the rows'
// entries, and so are as sparse as the rows. Those at replaced places, and all of Cox's, are
// *stored*: they are computed first, a place at a time.
class ScoreSum {
 public:
  ScoreSum(FittedRows &fitted, const HessianBasis &basis, const RowClusters *clusters)
      : problem_(fitted.problem()),
        slopes_(fitted.snapshot().first),
        basis_(basis),
        clusters_(clusters) {
    std::optional<RiskShares> risks;
    if (const std::optional<RiskSets> &sets = problem_.responses().risk_sets)
      risks.emplace(*sets, problem_.kernels(), fitted.snapshot().margins);
    for (Index row = 0; row < length(basis.coordinates); ++row) {
      if (risks || basis.is_replaced(row)) {
        stored_places_.push_back(row);
        read_[row] = 0;
      } else if (!basis.dropped(row)) {
        basis_rows_[basis.coordinates[row]] = row;
      }
    }
    memory_.emplace(context_,
                    8.0 * static_cast<double>(groups_ * length(stored_places_)) +
                        12.0 * static_cast<double>(std::min(kScoreBatch, groups_) * side_),
                    "its scores");
    stored_ = Dense(groups_, length(stored_places_));
    for (Index s = 0; s < stored_.cols(); ++s)
      store_scores(s, margins_along(fitted, basis, stored_places_[s]), risks);
  }

  Meat run() {
    if (stored_.cols() == side_ && basis_.levels() == 0 && !context_.collective().sharded()) {
      add_products(stored_.view(), Vector(groups_, 1), 1);
    } else if (clusters_ != nullptr) {
      add_clusters();
    } else {
      centre_rows(add_rows());
    }
    const Triangle sum = sum_.take();
    context_.poll_now();
    meat_.places = Dense(side_, side_);
    context_.for_each(side_, [&](Index p) {
      for (Index q = 0; q < side_; ++q) meat_.places.row(p)[q] = sum.at(p, q);
    });
    return std::move(meat_);
  }

 private:
  void store_scores(Index column, Vector values, const std::optional<RiskShares> &risks) {
    const Index outputs = problem_.outputs();
    if (risks) risks->find_scores(values);
    for (Index i = 0; !risks && i < problem_.rows(); ++i)
      values[i] = problem_.kernels().dot(&slopes_[i * outputs], &values[i * outputs], outputs);
    for (Index g = 0; g < groups_; ++g) {
      const auto member = [&](Index m) { return values[clusters_->row(g, m)]; };
      stored_.row(g)[column] =
          clusters_ != nullptr ? sum_over(clusters_->size(g), member) : values[g];
    }
    context_.poll();
  }

  // Calls take(place, score) for the row's scores that are not stored, before they are centred.
  // Returns the row's level, or -1, and the score of that.
  template <class Take>
  [[nodiscard]] std::pair<Index, double> read_row(Index row, const Take &take) const {
    const Index outputs = problem_.outputs();
    const double *slopes = &slopes_[row * outputs];
    std::pair<Index, double> level{-1, 0};
    const auto read = [&](Index column, double value) {
      for (Index k = 0; k < outputs; ++k) {
        const Index at = basis_rows_[column * outputs + k];
        if (at >= side_) level = {at - side_, slopes[k] * value};
        if (at >= 0 && at < side_) take(at, slopes[k] * value);
      }
    };
    read(problem_.cols(), 1);
    RowEntries(problem_.passes().matrix(), row).for_nonzeros(read);
    return level;
  }

  // Takes from the scores that were read a level's means, times the level's own score.
  void centre(Index level, double score, double *scores) const {
    const double *direction = basis_.directions.row(side_ + level);
    for (Index p = 0; p < side_; ++p) scores[p] += score * read_[p] * direction[p];
  }

  void add_products(const MatrixView &scores, const Vector &weights, double sign) {
    if (scores.rows > 0 && side_ > 0) sum_.add(scores, weights.data(), sign);
  }

  // Adds the rows without centring them. Returns the summed squares of each level's scores.
  Vector add_rows() {
    const Vector ones(kScoreBatch, 1);
    Vector squares(basis_.levels(), 0);
    Buffer<std::int32_t> places(std::min(kScoreBatch, groups_) * side_);
    Vector scores(places.size());
    for (Index first = 0; first < groups_; first += kScoreBatch) {
      const Index count = std::min(kScoreBatch, groups_ - first);
      Buffer<Index> offsets(1, 0);
      for (Index row = first; row < first + count; ++row) {
        const Index begin = offsets.back();
        Index end = begin;
        // The places of a sparse row must rise, and most come in that order.
        const auto insert = [&](Index place, double score) {
          Index at = end++;
          for (; at > begin && places[at - 1] > place; --at) {
            places[at] = places[at - 1];
            scores[at] = scores[at - 1];
          }
          places[at] = static_cast<std::int32_t>(place);
          scores[at] = score;
        };
        const auto [level, own] = read_row(row, insert);
        for (Index s = 0; s < stored_.cols(); ++s) insert(stored_places_[s], stored_.row(row)[s]);
        offsets.push_back(end);
        if (level < 0) continue;
        squares[level] += square(own);
        for (Index e = begin; e < end; ++e) meat_.crossed.row(level)[places[e]] += own * scores[e];
      }
      add_products({count, side_, offsets.data(), places.data(), scores.data()}, ones, 1);
    }
    return squares;
  }

  // Centring each row would make it dense. Instead, regress the rows' scores on their level's. That
  // splits the sum into residuals, which centring leaves alone, and one outer product a level.
  void centre_rows(const Vector &squares) {
    Dense &means = meat_.crossed;
    context_.for_each(means.rows(), [&](Index b) {
      means.scale_row(b, std::isnormal(squares[b]) ? 1 / squares[b] : 0);
    });
    add_products(means.view(), squares, -1);
    context_.for_each(means.rows(), [&](Index b) { centre(b, 1, means.row(b)); });
    add_products(means.view(), squares, 1);
    context_.for_each(means.rows(), [&](Index b) {
      means.scale_row(b, squares[b]);
      meat_.levels.add(b, std::sqrt(squares[b]));
      meat_.levels.end_vector();
    });
  }

  // A cluster may span ranks. Once its parts are summed, one rank adds its outer product.
  void add_clusters() {
    Collective &ranks = context_.collective();
    Vector weights(kScoreBatch, 0);
    for (Index g = ranks.rank(); g < kScoreBatch; g += ranks.ranks()) weights[g] = 1;
    Buffer<Index> entries(basis_.levels(), -1);
    for (Index first = 0; first < groups_; first += kScoreBatch) {
      Dense batch(std::min(kScoreBatch, groups_ - first), side_);
      for (Index g = 0; g < batch.rows(); ++g) sum_cluster(first + g, entries, batch.row(g));
      ranks.sum(batch.row(0), batch.rows() * side_);
      add_products(batch.view(), weights, 1);
    }
  }

  // Finds a cluster's centred scores, and adds its terms to the blocks of the levels. `entries` has
  // each level's latest entry in the meat.
  void sum_cluster(Index cluster, Buffer<Index> &entries, double *scores) {
    SparseVectors &levels = meat_.levels;
    const Index begin = levels.starts.back();
    for (Index s = 0; s < stored_.cols(); ++s) scores[stored_places_[s]] = stored_.row(cluster)[s];
    context_.for_each(clusters_->size(cluster), [&](Index member) {
      const auto [level, own] =
          read_row(clusters_->row(cluster, member),
                   [=](Index place, double score) { scores[place] += score; });
      if (level < 0) return;
      if (entries[level] < begin) entries[level] = levels.add(level, 0);
      levels.values[entries[level]] += own;
    });
    levels.end_vector();
    const Index end = levels.starts.back();
    for (Index e = begin; e < end; ++e) centre(levels.indices[e], levels.values[e], scores);
    for (Index e = begin; e < end; ++e)
      problem_.kernels().add_scaled(levels.values[e], scores, meat_.crossed.row(levels.indices[e]),
                                    side_);
    if (end > begin) context_.poll();
  }

  LinearProblem &problem_;
  const Vector &slopes_;
  const HessianBasis &basis_;
  const RowClusters *clusters_;
  Context &context_ = problem_.context();
  Index side_ = basis_.places();
  Index groups_ = clusters_ != nullptr ? clusters_->count() : problem_.rows();
  Buffer<Index> basis_rows_ =
      Buffer<Index>(problem_.dimension(), -1);  // of coordinates that are read
  Vector read_ = Vector(side_, 1);              // by place: 0 if its scores are stored
  Buffer<Index> stored_places_;
  std::optional<Reservation> memory_;
  Dense stored_;  // by group and stored place
  GramSum sum_{context_, problem_.kernels(), side_ + 1,
               static_cast<double>(groups_) * Costs::tiled(static_cast<double>(side_))};
  Meat meat_{{}, Dense(basis_.levels(), side_), {}};
};

}  // namespace

Meat find_meat(FittedRows &fitted, const HessianBasis &basis, const RowClusters *clusters) {
  return ScoreSum(fitted, basis, clusters).run();
}

}  // namespace vrs
