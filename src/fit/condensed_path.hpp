#pragma once

#include <memory>
#include <optional>

#include "fit/condensed_rows.hpp"
#include "methods/driver/snapshot_loop.hpp"

namespace vrs {

// Goes on with a least-squares path on condensed rows, from the point `x`.
class CondensedPath {
 public:
  CondensedPath(std::unique_ptr<CondensedRows> rows, LinearProblem &original,
                const MethodSettings &settings, const Vector &x);

  // Empty if these rows cannot prove the tolerance; `solution` is then a start for the real ones.
  std::optional<Report> solve(Strengths strengths, Index path_index, Vector &solution);

 private:
  // Every gap on these rows includes what their moments may be wrong by.
  class CondensedProblem : public LinearProblem {
   public:
    CondensedProblem(const CondensedRows &rows, const Responses &responses,
                     LinearProblem &original);
    [[nodiscard]] double data_doubt(const Snapshot &at) const override {
      return rows_.doubt(penalty(), at.x, at.objective);
    }

   private:
    const CondensedRows &rows_;
  };

  std::unique_ptr<CondensedRows> rows_;
  Responses responses_;
  CondensedProblem problem_;
  const MethodSettings &settings_;
  std::unique_ptr<Method> method_;
  Course course_;
};

}  // namespace vrs
