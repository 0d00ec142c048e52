#include "inference/meat.hpp"

#include <utility>

#include "algebra/vectors.hpp"
#include "data/row_entries.hpp"

namespace vrs {
namespace {

constexpr Index kScoreBatch = 4 * OuterProducts::kLongestRun;  // vectors added to the sum at a time

// The scores of *groups*, which are rows or clusters. Most are read from the rows' entries, and so
// are as sparse as the rows. Those at replaced places, and all of Cox's, are *stored*: they are
// computed first, a place at a time.
class ScoreSum {
 public:
  ScoreSum(FittedRows &fitted, const HessianBasis &basis, const RowClusters *clusters);

  Meat by_row();
  Meat by_cluster();

 private:
  struct LevelScore {
    Index level = -1;
    double score = 0;
  };

  [[nodiscard]] Vector margins_along(Index place) const;
  void store_scores(const std::optional<RiskShares> &risks);
  // Calls take(place, score) for the row's scores that are not stored, before the levels' means are
  // taken from them.
  template <class Take>
  LevelScore read_row(Index row, const Take &take) const;
  // Takes from those scores the level's means, times its own score.
  void centre(LevelScore own, double *scores) const;
  void centre_rows(const Vector &squares);
  void add_levels(Buffer<Index> &met, Vector &level_scores, double *scores);
  void add_products(const MatrixView &scores, const Vector &weights, double sign);
  Meat finish();

  LinearProblem &problem_;
  Context &context_;
  const Vector &slopes_;
  const HessianBasis &basis_;
  const RowClusters *clusters_;
  Index side_;
  Index groups_;
  Buffer<Index> basis_rows_;  // by coordinate; -1 unless its score is read from the rows
  Vector read_;               // by place: 1 if it is, and otherwise 0
  Buffer<Index> stored_places_;
  std::optional<Reservation> memory_;
  Dense stored_;  // by group and stored place
  GramSum sum_;
  Meat meat_;
};

ScoreSum::ScoreSum(FittedRows &fitted, const HessianBasis &basis, const RowClusters *clusters)
    : problem_(fitted.problem()),
      context_(problem_.context()),
      slopes_(fitted.snapshot().first),
      basis_(basis),
      clusters_(clusters),
      side_(basis.places()),
      groups_(clusters != nullptr ? clusters->count() : problem_.rows()),
      basis_rows_(problem_.dimension(), -1),
      read_(side_, 0),
      sum_(context_, problem_.kernels(), side_ + 1,
           static_cast<double>(groups_) * Costs::tiled(static_cast<double>(side_))),
      meat_{{}, Dense(basis.levels(), side_), {}} {
  std::optional<RiskShares> risks;
  if (const std::optional<RiskSets> &sets = problem_.responses().risk_sets)
    risks.emplace(*sets, problem_.kernels(), fitted.snapshot().margins);
  for (Index row = 0; row < length(basis.coordinates); ++row) {
    if (basis.dropped(row)) continue;
    if (risks || basis.is_replaced(row)) {
      stored_places_.push_back(row);
    } else {
      basis_rows_[basis.coordinates[row]] = row;
      if (row < side_) read_[row] = 1;
    }
  }
  memory_.emplace(context_,
                  8.0 * static_cast<double>(groups_ * length(stored_places_)) +
                      12.0 * static_cast<double>(std::min(kScoreBatch, groups_) * side_),
                  "its scores");
  store_scores(risks);
}

Vector ScoreSum::margins_along(Index place) const {
  Vector margins(problem_.rows());
  const Index column = basis_.coordinates[place];
  // The direction is then one column, which a dense matrix gives without a pass.
  if (!basis_.is_replaced(place) && problem_.shape().dense && column < problem_.cols()) {
    for (Index i = 0; i < problem_.rows(); ++i)
      margins[i] = RowEntries(problem_.matrix(), i).value(column);
    return margins;
  }
  Vector direction(problem_.dimension(), 0);
  for (Index row = 0; row < length(basis_.coordinates); ++row)
    direction[basis_.coordinates[row]] = basis_.directions.row(row)[place];
  problem_.find_margin_change(direction, margins);
  return margins;
}

void ScoreSum::store_scores(const std::optional<RiskShares> &risks) {
  const Index outputs = problem_.outputs();
  stored_ = Dense(groups_, length(stored_places_));
  for (Index s = 0; s < stored_.cols(); ++s) {
    Vector values = margins_along(stored_places_[s]);
    if (risks) risks->find_scores(values);
    const auto score_of = [&](Index i) {
      if (risks) return values[i];
      return sum_over(outputs,
                      [&, at = i * outputs](Index k) { return slopes_[at + k] * values[at + k]; });
    };
    for (Index g = 0; g < groups_; ++g) {
      stored_.row(g)[s] =
          clusters_ == nullptr ? score_of(g) : sum_over(clusters_->size(g), [&](Index m) {
            return score_of(clusters_->row(g, m));
          });
    }
    context_.poll();
  }
}

template <class Take>
ScoreSum::LevelScore ScoreSum::read_row(Index row, const Take &take) const {
  const Index outputs = problem_.outputs();
  const double *slopes = &slopes_[row * outputs];
  LevelScore own;
  const auto read = [&](Index column, double value) {
    for (Index k = 0; k < outputs; ++k) {
      const Index at = basis_rows_[column * outputs + k];
      if (at >= side_) own = {at - side_, slopes[k] * value};
      if (at >= 0 && at < side_) take(at, slopes[k] * value);
    }
  };
  read(problem_.cols(), 1);
  RowEntries(problem_.matrix(), row).for_nonzeros(read);
  return own;
}

void ScoreSum::centre(LevelScore own, double *scores) const {
  const double *direction = basis_.directions.row(side_ + own.level);
  for (Index p = 0; p < side_; ++p) scores[p] += own.score * read_[p] * direction[p];
}

void ScoreSum::add_products(const MatrixView &scores, const Vector &weights, double sign) {
  if (scores.rows > 0 && side_ > 0) sum_.add(scores, weights.data(), sign);
}

Meat ScoreSum::by_row() {
  const Vector ones(kScoreBatch, 1);
  Vector squares(basis_.levels(), 0);  // of the levels' scores
  Buffer<Index> offsets;
  Buffer<std::int32_t> places(std::min(kScoreBatch, groups_) * side_);
  Vector scores(places.size());
  for (Index first = 0; first < groups_; first += kScoreBatch) {
    offsets.assign(1, 0);
    for (Index row = first; row < std::min(first + kScoreBatch, groups_); ++row) {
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
      const LevelScore own = read_row(row, insert);
      for (Index s = 0; s < stored_.cols(); ++s) insert(stored_places_[s], stored_.row(row)[s]);
      offsets.push_back(end);
      if (own.level < 0) continue;
      squares[own.level] += square(own.score);
      for (Index e = begin; e < end; ++e)
        meat_.crossed.row(own.level)[places[e]] += own.score * scores[e];
    }
    add_products({length(offsets) - 1, side_, offsets.data(), places.data(), scores.data()}, ones,
                 1);
  }
  centre_rows(squares);
  return finish();
}

// Centring each row would make it dense. Instead, regress the rows' scores on their level's: that
// splits the sum into residuals, which centring leaves alone, and one outer product for each level.
void ScoreSum::centre_rows(const Vector &squares) {
  Dense &slopes = meat_.crossed;
  const auto scale_row = [&](Index b, double factor) {
    for (Index p = 0; p < side_; ++p) slopes.row(b)[p] *= factor;
  };
  context_.for_each(slopes.rows(),
                    [&](Index b) { scale_row(b, std::isnormal(squares[b]) ? 1 / squares[b] : 0); });
  add_products(slopes.view(), squares, -1);
  context_.for_each(slopes.rows(), [&](Index b) { centre({b, 1}, slopes.row(b)); });
  add_products(slopes.view(), squares, 1);
  context_.for_each(slopes.rows(), [&](Index b) {
    scale_row(b, squares[b]);
    meat_.levels.add(b, std::sqrt(squares[b]));
    meat_.levels.end_vector();
  });
}

Meat ScoreSum::by_cluster() {
  Collective &ranks = context_.collective();
  // A cluster may span ranks. Once its parts are summed, one rank adds its outer product.
  Vector weights(kScoreBatch, 0);
  for (Index g = ranks.rank(); g < kScoreBatch; g += ranks.ranks()) weights[g] = 1;
  Vector level_scores(basis_.levels(), 0);
  Buffer<Index> met;
  for (Index first = 0; first < groups_; first += kScoreBatch) {
    Dense batch(std::min(kScoreBatch, groups_ - first), side_);
    context_.for_each(batch.rows(), [&](Index at) {
      const Index g = first + at;
      double *scores = batch.row(at);
      for (Index s = 0; s < stored_.cols(); ++s) scores[stored_places_[s]] = stored_.row(g)[s];
      context_.for_each(clusters_->size(g), [&](Index member) {
        const LevelScore own = read_row(clusters_->row(g, member),
                                        [=](Index place, double score) { scores[place] += score; });
        if (own.level < 0) return;
        if (level_scores[own.level] == 0) met.push_back(own.level);
        level_scores[own.level] += own.score;
      });
      add_levels(met, level_scores, scores);
    });
    ranks.sum(batch.row(0), batch.rows() * side_);
    add_products(batch.view(), weights, 1);
  }
  return finish();
}

// Centres one cluster's scores, and adds its terms to the levels' blocks. Clears the first two.
void ScoreSum::add_levels(Buffer<Index> &met, Vector &level_scores, double *scores) {
  if (met.empty()) return;
  SparseVectors &levels = meat_.levels;
  for (const Index b : met) {
    if (level_scores[b] == 0) continue;  // as for one that is listed twice
    centre({b, level_scores[b]}, scores);
    levels.add(b, std::exchange(level_scores[b], 0));
  }
  for (Index e = levels.starts.back(); e < length(levels.values); ++e) {
    problem_.kernels().add_scaled(levels.values[e], scores, meat_.crossed.row(levels.indices[e]),
                                  side_);
  }
  levels.end_vector();
  met.clear();
  context_.poll();
}

Meat ScoreSum::finish() {
  const Triangle sum = sum_.take();
  context_.poll_now();
  meat_.places = Dense(side_, side_);
  context_.for_each(side_, [&](Index p) {
    for (Index q = 0; q < side_; ++q) meat_.places.row(p)[q] = sum.at(p, q);
  });
  return std::move(meat_);
}

}  // namespace

Meat find_meat(FittedRows &fitted, const HessianBasis &basis, const RowClusters *clusters) {
  ScoreSum sum(fitted, basis, clusters);
  return clusters != nullptr ? sum.by_cluster() : sum.by_row();
}

}  // namespace vrs
