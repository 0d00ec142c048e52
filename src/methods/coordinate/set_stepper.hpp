// Minimises Newton's model on a working set, in the form that its costs so far say is cheapest:
//
//   form            solved by         when
//   the columns     iterations        at first, and after any other form has failed
//   SparseHessian   iterations        a model's products would repay forming it
//   SetMetric       a dense factor    iterations would cost more than it does
//   SparseMetric    a sparse factor   along a path, the last fit's iterations cost more than it
//   would
#pragma once

#include "curvature/refresh_policy.hpp"
#include "curvature/set/set_metric.hpp"
#include "curvature/set/sparse_metric.hpp"
#include "methods/coordinate/working_set.hpp"

namespace vrs {

// What iterations have cost, in the units of Costs unless they are sweeps.
struct IterationRecord {
  double sweeps_per_e = 0;  // that the last model took to divide its error by e
  double last_sweeps = 0;
  double lost_sweeps = 0;  // in steps that were slow because the model had only the Hessian's bound
  double this_fit = 0;     // with the Hessians
  double last_fit = 0;     // of those that iterated
  double unordered = 0;    // since the set changed or an order of elimination was sought

  [[nodiscard]] double sweeps_for(double accuracy) const {
    return -std::log(accuracy) * sweeps_per_e;
  }
};

class SetStepper {
 public:
  struct Model {
    const Vector &w;
    const Vector &gradient;
    double imbalance;  // the gradient of an eliminated intercept
    const Vector &first;
    const MarginHessian &rows;
    bool steady;      // steps no longer change the Hessian much
    double accuracy;  // the share of its error that this model is worth solving to
    double wanted;    // the share that may remain on this set in the end
  };

  explicit SetStepper(WorkingSet &set)
      : problem_(set.problem()),
        set_(set),
        sparse_(set),
        sparse_metric_(sparse_, set),
        clusters_(set) {}

  void begin_fit(const Vector &start);
  // After the set has been chosen again.
  void begin_set();

  // The move, with that of an eliminated intercept last.
  Vector step(const Model &model);
  // Learns the share of the error that the last step left, and how large the error was before.
  void observe(double rate, double distance);
  [[nodiscard]] bool iterates_slowly() const {
    return factor_ == nullptr && record_.sweeps_per_e > 1;
  }
  // After a step that failed. False if there is no surer form to try.
  bool fall_back();

 private:
  enum class Last { kColumns, kMatrix, kFailedMatrix };

  [[nodiscard]] bool on_path() const { return fits_ > 1 && !set_.penalty.grouped(); }
  [[nodiscard]] double sweep_cost() const;
  [[nodiscard]] bool dense_pays(double sweeps, bool built) const;
  bool sparse_factor_pays(bool in_use);
  bool dense_follows_set();
  bool prepare_factor(const Model &model);
  bool prepare_sparse(const Model &model);
  Vector iterate(ColumnModel &&form, const Model &model);

  LinearProblem &problem_;
  WorkingSet &set_;
  SparseHessian sparse_;
  SparseMetric sparse_metric_;
  std::unique_ptr<SetMetric> dense_;
  SetFactor *factor_ = nullptr;  // one of those two, if the steps come from it
  RefreshPolicy policy_;         // of that
  ColumnClusters clusters_;
  IterationRecord record_;
  Last last_ = Last::kColumns;  // on this set; after a failure only the columns are used
  Index fits_ = 0;
  Index support_ = 0;   // at the start of this fit
  double changes_ = 0;  // roughly how many coordinates entered or left in the last fit
};

}  // namespace vrs
