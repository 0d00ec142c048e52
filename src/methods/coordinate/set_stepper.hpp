#pragma once

#include "methods/coordinate/column_clusters.hpp"
#include "methods/coordinate/set_metric.hpp"
#include "methods/coordinate/sparse_metric.hpp"

namespace vrs {

// Minimises Newton's model on a working set, in whichever form that has been cheapest: the columns
// themselves, a SparseHessian, a SparseMetric or a SetMetric.
class SetStepper {
 public:
  struct Model {
    const Vector &w;
    const Vector &gradient;
    double imbalance;  // the slope of an eliminated intercept
    const Vector &first;
    const Vector &second;
    const Vector *margins;  // as for LinearProblem::hessian
    bool steady;            // steps no longer change the Hessian much
    double accuracy;        // the share of its error that this model is worth solving to
    double wanted;          // the share that may remain on this set in the end
  };

  SetStepper(LinearProblem &problem, WorkingSet &set)
      : problem_(problem),
        set_(set),
        rows_product_(problem.context(), problem.kernels()),
        sparse_(problem, set),
        clusters_(problem, set) {}

  void begin_fit(const Vector &start);
  // After the set has been chosen again.
  void begin_set();
  // The set's columns times the rows' slopes, and times a move, as quickly as it can.
  void find_gradient(const Vector &first, Vector &out);
  void find_margin_change(const Vector &move, double intercept_change, Vector &out);
  // The move, with that of an eliminated intercept last.
  Vector step(const Model &model);
  // Learns the share of the error that the last step left, and how large the error was before.
  void observe(double rate, double distance);
  [[nodiscard]] bool iterates_slowly() const { return !metric_ && !factored_ && sweeps_per_e_ > 1; }
  // After a step that failed. False if there is no surer form to try.
  bool fall_back();

 private:
  [[nodiscard]] bool keeps_metric() const { return fits_ > 1 && !set_.penalty.grouped(); }
  [[nodiscard]] double sweep_cost() const;
  [[nodiscard]] bool metric_pays(double sweeps, bool built) const;
  void prepare_metric(const Model &model);
  bool prepare_sparse(const Model &model, double products);
  void consider_factoring();
  bool prepare_factored(const Model &model);
  template <class Form>
  double iterate(Form form, double accuracy);

  LinearProblem &problem_;
  WorkingSet &set_;
  std::optional<SetMetric> metric_;
  std::optional<Reservation> rows_memory_;
  std::optional<SetRows> rows_;
  Buffer<Index> rows_of_;  // the set that they were made for
  RepeatedProduct rows_product_;
  SparseHessian sparse_;
  std::optional<SparseMetric> sparse_metric_;
  ColumnClusters clusters_;
  Index fits_ = 0;
  double sweeps_per_e_ = 0;  // that an iteration last took to divide the error by e
  double last_sweeps_ = 0;
  double fit_cost_ = 0;  // of the present fit's iterations and their Hessians
  double iterated_ = 0;  // the same of the last fit that iterated
  double set_cost_ = 0;  // of all iterations since the set last changed
  double changes_ = 0;   // roughly how many coordinates entered or left in the last fit
  Index support_ = 0;
  Index pattern_entries_ = -1;  // of the SparseHessian that an Elimination was last sought for
  bool factored_ = false;       // this set's steps come from sparse_metric_
  double wasted_ = 0;           // by a stale metric, in the units of Costs
  double slow_sweeps_ = 0;      // in steps that the bound on the risk sets' Hessian has held back
  bool plain_ = false;          // only the columns are to be used on this set
  bool metric_sound_ = false;   // no interruption has left it half made
  bool used_matrix_ = false;
  bool stale_ = true;
};

}  // namespace vrs
