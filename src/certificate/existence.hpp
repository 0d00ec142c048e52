// Whether a fit has a minimum, for a loss that falls for ever on a margin's flat side.
//
// It has none exactly when some direction in the free coordinates *separates*: it moves some
// margins to their flat side, and no margin any other way (for logistic regression, Albert and
// Anderson, 1984). That depends on the data alone, but a point near the infimum makes it easy to
// decide:
//
// 1. If Newton's step leaves every dual number its sign, it gives a positive combination of the
//    rows that vanishes. No direction can then separate any of those rows.
// 2. Margins for which that fails are settled, until it holds for the rest. A separating direction
//    must leave the rest alone, so it is a null direction of their Hessian.
// 3. Among those, a small linear programme looks for one that suits every settled margin.
//
// Limits take part as open_sides.hpp says.
// monotone_likelihood.hpp does the same for risk sets.
#pragma once

#include "problem/linear_problem.hpp"

namespace vrs {

class Existence {
 public:
  // Takes up a problem's present penalty. What is known carries over if the same columns are free.
  void prepare(LinearProblem &problem);
  // Decides, if it can and has not yet. It may turn on precise passes and leave the question open.
  void decide(LinearProblem &problem, const Snapshot &at);

  [[nodiscard]] bool assured() const { return answer_ == Answer::kMinimum; }
  [[nodiscard]] bool refuted() const { return answer_ == Answer::kNoMinimum; }
  // Those of a separating direction, without the intercept.
  [[nodiscard]] const Buffer<Index> &separating_columns() const { return columns_; }
  // The rows of this rank that it takes out of the loss, and so as if they had no weight. None if
  // its effect is not of that kind: with classes, or where it moves one event against another.
  [[nodiscard]] Buffer<Index> separated_rows(LinearProblem &problem) const;

 private:
  enum class Answer { kOpen, kMinimum, kNoMinimum };

  Answer answer_ = Answer::kMinimum;
  Index free_count_ = -1;
  Vector direction_;
  Buffer<Index> columns_;
};

}  // namespace vrs
