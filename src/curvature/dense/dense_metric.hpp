#pragma once

#include "base/random.hpp"
#include "curvature/dense/hessian_table.hpp"
#include "subproblem/dense_lasso.hpp"

namespace vrs {

// The dense form of the Hessian in all coordinates, corrected by the secants of the steps taken
// since it was formed. Under a smooth penalty it is factored. Otherwise a DenseLasso finds its
// steps.
class DenseMetric {
 public:
  DenseMetric(LinearProblem &problem, Index seed);

  static double bytes_for(const Shape &shape);

  // An unfactored metric carries over to the next penalty, if that has the same ridge. For `kept`,
  // see DenseLasso.
  void begin_fit(bool kept);
  [[nodiscard]] bool ready() const { return ready_; }
  [[nodiscard]] bool kept() const { return ready_ && !factored_ && kept_; }

  // Forms a block for each output, from the diagonal of the margins' Hessian in about `count` rows.
  // `slack` is as for HessianTable::update.
  void form_from_sample(const MarginHessian &rows, double count, double slack);
  // Forms one block with all of the coupling, from all rows.
  void form_whole(const MarginHessian &rows);
  // The sample knew no leverages, so the columns that it missed are held still.
  [[nodiscard]] bool blind() const { return blind_; }
  bool raise_precision() { return table_.raise_precision(); }
  // What a kept metric was formed from.
  [[nodiscard]] const MarginHessian &rows() const { return *rows_; }

  void forget_secants();
  void add_secant(const Snapshot &from, const Snapshot &to);
  [[nodiscard]] bool has_secants() const { return has_secants_; }

  // The step to the model's minimum. `accuracy` is as for LassoSolver.
  void step(const Snapshot &at, double accuracy, Vector &direction);
  // The same for a kept metric, exactly and without the secants.
  void plain_step(const Snapshot &at, Vector &direction);
  // Multiplies by the inverse, without the secants. Only under a smooth penalty.
  void solve(Vector &values);

 private:
  // More than a fit takes between refreshes, except with many classes (multinomial-fashion).
  static constexpr Index kMostSecants = 24;
  using Read = std::function<void(Index number, DenseBlock &)>;

  void rebuild(Index blocks, const Read &read);
  [[nodiscard]] Vector noise_across_blocks() const;
  void factor(Index number, const Read &read, const Vector &least_noise);
  Vector sketch();
  // Completes the move of a DenseLasso, which had this reduced gradient.
  void expand_step(const Vector &reduced, Vector &direction) const;

  LinearProblem &problem_;
  Random random_;
  HessianTable table_;
  std::unique_ptr<MarginHessian> rows_;
  std::vector<DenseBlock> blocks_;
  Index blocks_in_use_ = 0;
  DenseLasso lasso_;
  SecantPairs secants_{kMostSecants};
  double sampled_ = 0;  // rows
  double step_share_ = 1;
  double l2_ = 0;
  bool ready_ = false;
  bool kept_ = false;
  bool factored_ = false;
  bool blind_ = false;
  bool has_secants_ = false;
};

}  // namespace vrs
