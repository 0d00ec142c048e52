#pragma once

#include "algebra/vectors.hpp"
#include "base/random.hpp"

namespace vrs {

// The terms that stochastic steps visit: drawn independently, as in the paper, or dealt from a deck
// that is reshuffled whenever it runs out.
class TermStream {
 public:
  enum class Order { kIndependent, kReshuffled };

  TermStream(Index terms, Order order, Random &random) : terms_(terms), random_(random) {
    if (order == Order::kReshuffled) deck_ = indices(terms);
  }

  // Importance sampling. Starts a deck that holds each term in proportion to its Lipschitz
  // constant, and at least once: at most two cards a term in all. A constant of 0 stands for
  // unknown.
  void sample_by(const Vector &lipschitz) {
    double total = 0;
    double known = 0;
    for (const double value : lipschitz) {
      total += value;
      known += value > 0 ? 1 : 0;
    }
    const double copies_per_unit = known / total;
    if (!(copies_per_unit > 0 && copies_per_unit < kInfinity)) return;
    deck_.reserve(2 * terms_);
    deck_.clear();
    weights_.resize(terms_);
    for (Index term = 0; term < terms_; ++term) {
      double copies = 0;
      do {
        deck_.push_back(term);
      } while (++copies + 0.5 < lipschitz[term] * copies_per_unit);
      weights_[term] = 1 / copies;
    }
    cards_per_term_ = static_cast<double>(deck_.size()) / static_cast<double>(terms_);
    dealt_ = 0;
  }

  // The factor that makes a drawn term an unbiased estimate of the mean term.
  [[nodiscard]] double weight(Index term) const {
    return weights_.empty() ? 1 : cards_per_term_ * weights_[term];
  }

  // The next `count` terms, valid until the next call.
  const Index *next(Index count) {
    drawn_.resize(count);
    Random random = random_;  // a copy, which the stores below cannot alias
    if (deck_.empty()) {
      const Index terms = terms_;
      for (Index &term : drawn_) term = random.below(terms);
    } else {
      const Index cards = length(deck_);
      for (Index &term : drawn_) {
        std::swap(deck_[dealt_], deck_[dealt_ + random.below(cards - dealt_)]);
        term = deck_[dealt_];
        dealt_ = dealt_ + 1 < cards ? dealt_ + 1 : 0;
      }
    }
    random_ = random;
    return drawn_.data();
  }

 private:
  Index terms_;
  Random &random_;
  Buffer<Index> deck_;
  Buffer<Index> drawn_;
  Vector weights_;
  double cards_per_term_ = 1;
  Index dealt_ = 0;
};

}  // namespace vrs
