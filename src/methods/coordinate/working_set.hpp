#pragma once

#include "curvature/set/column_set.hpp"

namespace vrs {

// The coefficients that are not 0 and those that most want to leave it.
class WorkingSet : public ColumnSet {
 public:
  using ColumnSet::ColumnSet;

  // Chooses the set and fetches its columns. Returns the distance that solving on it will leave.
  double choose(const Snapshot &at);

  // A distance is roughly the relative gap. This is that of the set alone, at w.
  [[nodiscard]] double distance(const Vector &w, const Vector &gradient, double objective);

  Vector diagonal;  // of the last model that was iterated on; 0 before that

 private:
  void list_support_and_candidates(const Snapshot &at);
  void admit(Index newcomers);
  void admit_all();
  [[nodiscard]] bool cached(Index coordinate) const {
    return cache_.has(coordinate / problem_.outputs());
  }

  std::vector<Standing> standings_, candidates_;
};

}  // namespace vrs
