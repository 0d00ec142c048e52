#pragma once

#include "methods/coordinate/column_cache.hpp"

namespace vrs {

// The coefficients that are not 0 and those that most want to leave it, by their place s in the
// set. With several outputs the intercepts are among them.
class WorkingSet {
 public:
  explicit WorkingSet(LinearProblem &problem) : problem_(problem), cache_(problem) {}

  // Chooses the set and fetches its columns. Returns the distance that solving on it will leave.
  double choose(const Snapshot &at);

  [[nodiscard]] Index size() const { return length(coordinates); }
  [[nodiscard]] double entries() const;
  [[nodiscard]] bool eliminates_intercept() const {
    return problem_.has_intercept() && problem_.outputs() == 1;
  }

  // A distance is roughly the relative gap. This is that of the set alone, at w.
  [[nodiscard]] double distance(const Vector &w, const Vector &gradient, double objective);

  Buffer<Index> coordinates;
  std::vector<ColumnCache::Column> columns;
  Buffer<Index> outputs;
  Penalty penalty;  // by place
  Vector diagonal;  // of the model's Hessian
  Vector goal;      // where the LassoSolver has got to

 private:
  void list_support_and_candidates(const Snapshot &at);
  void admit(Index newcomers);
  void admit_all();
  void describe();
  [[nodiscard]] bool cached(Index coordinate) const {
    return cache_.has(coordinate / problem_.outputs());
  }

  LinearProblem &problem_;
  ColumnCache cache_;
  std::vector<Standing> standings_, candidates_;
};

}  // namespace vrs
