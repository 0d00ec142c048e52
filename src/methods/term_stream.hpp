#pragma once

#include <numeric>

#include "base/buffer.hpp"
#include "base/random.hpp"

namespace vrs {

// The terms that stochastic steps visit: drawn independently, as in the paper, or from one random
// order after another.
class TermStream {
 public:
  enum class Order { kIndependent, kReshuffled };

  TermStream(Index terms, Order order, Random &random) : terms_(terms), random_(random) {
    if (order == Order::kIndependent) return;
    deck_.resize(terms);
    std::iota(deck_.begin(), deck_.end(), 0);
  }

  // The next `count` terms, valid until the next call.
  const Index *next(Index count) {
    drawn_.resize(count);
    if (deck_.empty()) {
      for (Index &term : drawn_) term = random_.below(terms_);
      return drawn_.data();
    }
    for (Index &term : drawn_) {
      std::swap(deck_[dealt_], deck_[dealt_ + random_.below(terms_ - dealt_)]);
      term = deck_[dealt_];
      dealt_ = dealt_ + 1 < terms_ ? dealt_ + 1 : 0;
    }
    return drawn_.data();
  }

 private:
  Index terms_;
  Random &random_;
  Buffer<Index> deck_;
  Buffer<Index> drawn_;
  Index dealt_ = 0;
};

}  // namespace vrs
